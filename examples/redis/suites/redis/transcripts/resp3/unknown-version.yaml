formatVersion: 1
title: HELLO refuses a version that does not exist
requirements: [RED-HELLO-UNKNOWN]
needs: [resp3]
assumes: [RED-CORE]
steps:
  - send: { arguments: [HELLO, "99"] }
  - expect: { error: { $prefix: NOPROTO } }
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - expect: { nullBulk: true }
