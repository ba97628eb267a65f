formatVersion: 1
title: RCPT needs a path, and adds nobody without one
requirements: [SMTP-SYNTAX, SMTP-REFUSAL-KEEPS]
needs: [mail]
assumes: [SMTP-DATA-ORDER]
state: mail
steps:
  - sendText: "RCPT TO:"
  - { expect: { code: { $min: 500 } }, skipOn: { $schema: transient } }
  - sendText: DATA
  - { expect: { $schema: refusal }, requirement: SMTP-REFUSAL-KEEPS }
