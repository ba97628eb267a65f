formatVersion: 1
title: The empty path opens a transaction
requirements: [SMTP-NULL-SENDER]
needs: [mail]
assumes: [SMTP-MAIL]
steps:
  - sendText: MAIL FROM:<>
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - send: { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
  - { expect: { code: { $not: 503 } }, skipOn: { $schema: policy } }
