formatVersion: 1
title: A key is watched for one transaction only
requirements: [RED-UNWATCH]
needs: [transactions, watch]
assumes: [RED-CORE, RED-EXEC, RED-MULTI]
steps:
  - send: { arguments: [WATCH, &a { $text: "kit:{unique}:a" }] }
  - expect: { simple: OK }
  - send: { arguments: [UNWATCH] }
  - expect: { simple: OK }
  - { on: other, send: { arguments: [SET, *a, one] } }
  - { on: other, expect: { simple: OK } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &b { $text: "kit:{unique}:b" }, one] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }] }
  - send: { arguments: [WATCH, *a] }
  - expect: { simple: OK }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, *b, two] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }] }
  - { on: other, send: { arguments: [SET, *a, two] } }
  - { on: other, expect: { simple: OK } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, *b, three] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }] }
  - send: { arguments: [WATCH, *a] }
  - expect: { simple: OK }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [DISCARD] }
  - expect: { simple: OK }
  - { on: other, send: { arguments: [SET, *a, three] } }
  - { on: other, expect: { simple: OK } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, *b, four] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }] }
cleanup:
  - send: { arguments: [DEL, *a, *b] }
  - expect: { $any: true }
