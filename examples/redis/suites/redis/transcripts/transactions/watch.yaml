formatVersion: 1
title: A watched key that changes stops the transaction
requirements: [RED-WATCH]
needs: [transactions, watch]
assumes: [RED-CORE, RED-EXEC, RED-MULTI]
steps:
  - send: { arguments: [WATCH, &a { $text: "kit:{unique}:a" }] }
  - expect: { simple: OK }
  - { on: other, send: { arguments: [GET, *a] } }
  - { on: other, expect: { nullBulk: true } }
  - { on: other, send: { arguments: [SET, &c { $text: "kit:{unique}:c" }, one] } }
  - { on: other, expect: { simple: OK } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &b { $text: "kit:{unique}:b" }, one] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }] }
  - send: { arguments: [WATCH, *c, *a] }
  - expect: { simple: OK }
  - { on: other, send: { arguments: [SET, *a, one] } }
  - { on: other, expect: { simple: OK } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, *b, two] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { $oneOf: [{ nullArray: true }, { nullBulk: true }] }
  - send: { arguments: [WATCH, *a] }
  - expect: { simple: OK }
  - { on: other, send: { arguments: [DEL, *a] } }
  - { on: other, expect: { integer: 1 } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, *b, three] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { $oneOf: [{ nullArray: true }, { nullBulk: true }] }
  - send: { arguments: [GET, *b] }
  - expect: { bulk: one }
cleanup:
  - send: { arguments: [DEL, *a, *c, *b] }
  - expect: { $any: true }
