formatVersion: 1
title: HELLO switches its own connection, both ways
requirements: [RED-HELLO]
needs: [resp3]
assumes: [RED-CORE]
steps:
  - send: { arguments: [HELLO, "3"] }
  - expect: { map: { $contains: { key: { bulk: proto }, value: { integer: 3 } } } }
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - { expect: null, requirement: RED-RESP3-REPLY }
  - { on: other, send: { arguments: [GET, *a] } }
  - { on: other, expect: { nullBulk: true } }
  - send: { arguments: [HELLO, "2"] }
  - expect: { array: { $contains: { bulk: proto } } }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
