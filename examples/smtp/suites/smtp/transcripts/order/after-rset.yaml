formatVersion: 1
title: No recipient outlasts RSET, and MAIL may follow
requirements: [SMTP-RSET-CLEARS]
needs: [rcpt]
assumes: [SMTP-RSET, SMTP-DATA-ORDER]
state: recipients
steps:
  - sendText: RSET
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: DATA
  - expect: { $schema: refusal }
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: DATA
  - expect: { $schema: refusal }
