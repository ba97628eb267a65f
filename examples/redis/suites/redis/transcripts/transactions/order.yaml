formatVersion: 1
title: EXEC, DISCARD and MULTI are refused out of place
requirements: [RED-MULTI-ORDER]
needs: [transactions]
assumes: [RED-CORE, RED-EXEC, RED-MULTI]
steps:
  - send: { arguments: [EXEC] }
  - expect: { error: { $any: true } }
  - send: { arguments: [DISCARD] }
  - expect: { error: { $any: true } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [MULTI] }
  - expect: { error: { $any: true } }
