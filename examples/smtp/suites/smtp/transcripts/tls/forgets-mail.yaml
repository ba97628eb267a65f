formatVersion: 1
title: No transaction outlasts the handshake
requirements: [SMTP-TLS-FORGETS-MAIL]
needs: [starttls]
assumes: [SMTP-TLS, SMTP-MAIL, SMTP-RCPT-ORDER, SMTP-DATA-ORDER]
state: new
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - send: { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
  - expect: { $any: true }
  - sendText: STARTTLS
  - { expect: { code: 220 }, skipOn: { $schema: refusal } }
  - startTls: true
  - send: { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
  - expect: { $schema: refusal }
  - sendText: DATA
  - { expect: { $schema: refusal }, or: [close] }
