formatVersion: 1
title: A bare LF does not end a command
requirements: [SMTP-LINE-END]
assumes: [COM-SPLIT]
waits: true
steps:
  - sendRaw: "NOOP\n"
  - { expect: { $schema: refusal }, or: [silence, close], waitMs: 300 }
