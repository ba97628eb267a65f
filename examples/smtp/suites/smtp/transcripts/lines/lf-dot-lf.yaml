formatVersion: 1
title: LF, a dot and LF do not end the data
requirements: [SMTP-END-ONLY]
onlyWith: { recipient: true }
needs: [data]
state: data
assumes: [COM-SPLIT]
waits: true
steps:
  - sendRaw: "Subject: Conformance test\r\n\r\nBefore\n.\nAfter"
  - { expect: { $schema: refusal }, or: [silence, close], waitMs: 300 }
