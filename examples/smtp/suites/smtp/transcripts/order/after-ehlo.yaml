formatVersion: 1
title: No recipient outlasts EHLO, and MAIL may follow
requirements: [SMTP-EHLO-CLEARS]
needs: [rcpt]
assumes: [SMTP-EHLO, SMTP-DATA-ORDER]
state: recipients
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: DATA
  - expect: { $schema: refusal }
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: DATA
  - expect: { $schema: refusal }
