formatVersion: 1
title: A value is stored, read on another connection, replaced and removed
requirements: [RED-CORE]
steps:
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - expect: { nullBulk: true }
  - send: { arguments: [SET, *a, one] }
  - expect: { simple: OK }
  - send: { arguments: [GET, *a] }
  - expect: { bulk: one }
  - send: { arguments: [SET, *a, two] }
  - expect: { simple: OK }
  - send: { arguments: [GET, *a] }
  - expect: { bulk: two }
  - send: { arguments: [DEL, *a] }
  - expect: { integer: 1 }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
  - send: { arguments: [DEL, *a] }
  - expect: { integer: 0 }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
