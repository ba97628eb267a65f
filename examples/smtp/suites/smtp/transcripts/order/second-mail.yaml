formatVersion: 1
title: A second MAIL that is accepted begins anew
requirements: [SMTP-MAIL-ORDER]
needs: [rcpt]
assumes: [SMTP-DATA-ORDER]
state: recipients
steps:
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - sendText: DATA
  - expect: { $schema: refusal }
