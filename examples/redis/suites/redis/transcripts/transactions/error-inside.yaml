formatVersion: 1
title: A command that fails stops no other
requirements: [RED-EXEC]
needs: [transactions]
assumes: [RED-CORE, RED-EXEC, RED-MULTI]
steps:
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - expect: { simple: QUEUED }
  - send: { arguments: [INCR, *a] }
  - { expect: { simple: QUEUED }, skipOn: { $schema: unknown } }
  - send: { arguments: [SET, *a, two] }
  - expect: { simple: QUEUED }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }, { error: { $prefix: ERR } }, { simple: OK }] }
  - send: { arguments: [GET, *a] }
  - expect: { bulk: two }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
