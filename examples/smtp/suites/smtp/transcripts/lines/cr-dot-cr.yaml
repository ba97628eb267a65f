formatVersion: 1
title: CR, a dot and CR do not end the data
requirements: [SMTP-END-ONLY]
onlyWith: { recipient: true }
needs: [data]
state: data
assumes: [COM-SPLIT]
waits: true
steps:
  - sendRaw: "Subject: Conformance test\r\n\r\nBefore\r.\rAfter"
  - { expect: { $schema: refusal }, or: [silence, close], waitMs: 300 }
