formatVersion: 1
title: A bare CR does not end a command
requirements: [SMTP-LINE-END]
assumes: [COM-SPLIT]
waits: true
steps:
  - sendRaw: "NOOP\r"
  - { expect: { $schema: refusal }, or: [silence, close], waitMs: 300 }
