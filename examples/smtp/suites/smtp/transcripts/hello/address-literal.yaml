formatVersion: 1
title: A client without a name gives its address
requirements: [SMTP-EHLO]
state: new
steps:
  - sendText: EHLO [127.0.0.1]
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
