formatVersion: 1
title: A command that cannot be queued spoils the transaction
requirements: [RED-EXEC-ABORT]
needs: [transactions]
assumes: [RED-CORE, RED-EXEC, RED-MULTI]
steps:
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - expect: { simple: QUEUED }
  - send: { arguments: [GET] }
  - expect: { error: { $prefix: ERR } }
  - send: { arguments: [EXEC] }
  - expect: { error: { $prefix: EXECABORT } }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [KITUNKNOWN] }
  - expect: { error: { $prefix: ERR } }
  - send: { arguments: [EXEC] }
  - expect: { error: { $prefix: EXECABORT } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [GET, *a] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ nullBulk: true }] }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
