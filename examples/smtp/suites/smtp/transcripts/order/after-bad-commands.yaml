formatVersion: 1
title: A transaction outlasts an unknown verb and a refused EHLO
requirements: [SMTP-REFUSAL-KEEPS]
needs: [data]
assumes: [SMTP-DATA, SMTP-STAYS-OPEN, COM-NOT-DEAF]
state: recipients
steps:
  - sendText: XKIT
  - expect: { $any: true }
  - sendText: EHLO
  - { expect: { $schema: refusal }, skipOn: { code: 250 } }
  - sendText: DATA
  - { expect: { code: 354 }, skipOn: { $schema: policy } }
