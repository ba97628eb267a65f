formatVersion: 1
title: An unknown verb gets 500
requirements: [SMTP-UNKNOWN-CODE]
assumes: [SMTP-UNKNOWN]
steps:
  - sendText: XKIT
  - { expect: { code: 500 }, skipOn: { code: 530 } }
