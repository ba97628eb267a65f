formatVersion: 1
title: A server that asks for EHLO asks for it again inside TLS
requirements: [SMTP-TLS-FORGETS-EHLO]
needs: [starttls]
assumes: [SMTP-TLS]
state: new
steps:
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - expect: { code: { $min: 500, $max: 504 } }
    skipOn: { $any: true }
    note: A server that takes MAIL without EHLO does not show what it remembers.
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: STARTTLS
  - { expect: { code: 220 }, skipOn: { $schema: refusal } }
  - startTls: true
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - expect: { $schema: refusal }
