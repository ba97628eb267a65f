formatVersion: 1
title: What one connection stores, another reads
requirements: [RED-CORE]
assumes: [RED-CORE]
steps:
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - expect: { simple: OK }
  - { on: other, send: { arguments: [GET, *a] } }
  - { on: other, expect: { bulk: one } }
  - { on: other, send: { arguments: [DEL, *a] } }
  - { on: other, expect: { integer: 1 } }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
