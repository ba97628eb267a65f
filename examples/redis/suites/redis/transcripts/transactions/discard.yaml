formatVersion: 1
title: DISCARD drops the queue
requirements: [RED-DISCARD]
needs: [transactions]
assumes: [RED-CORE, RED-EXEC, RED-MULTI]
steps:
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - expect: { simple: QUEUED }
  - send: { arguments: [DISCARD] }
  - expect: { simple: OK }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [EXEC] }
  - expect: { array: [] }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
