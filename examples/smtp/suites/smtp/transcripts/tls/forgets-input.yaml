formatVersion: 1
title: A command behind STARTTLS is not carried out inside TLS
requirements: [SMTP-TLS-FORGETS-INPUT]
needs: [starttls]
assumes: [SMTP-TLS, SMTP-QUIT]
state: new
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendRaw: "STARTTLS\r\nNOOP\r\n"
    note: A server may drop the NOOP, refuse both, or take the NOOP for a broken handshake.
  - { expect: { code: 220 }, skipOn: { $schema: refusal }, or: [close] }
  - { startTls: true, or: [close] }
  - sendText: QUIT
  - { expect: { code: 221 }, or: [close] }
