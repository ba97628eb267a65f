formatVersion: 1
title: Each error code
requirements: [HYP-ERR-MALFORMED, HYP-ERR-OPERATION, HYP-ERR-TYPE, HYP-ERR-MISSING]
steps:
  - sendText: '{"operation":'
  - expect: { error: 0 }
  - close: fin
    note: A server may close after an error, so each gets its own connection.
  - { on: second, send: { operation: 7, a: 3, b: 4 } }
  - { on: second, expect: { error: 1 }, requirement: HYP-ERR-OPERATION }
  - { on: second, close: fin }
  - { on: third, send: { operation: 1, a: three, b: 4 } }
  - { on: third, expect: { error: 2 }, requirement: HYP-ERR-TYPE }
  - { on: third, close: fin }
  - { on: fourth, send: { operation: 1, a: 3 } }
  - { on: fourth, expect: { error: 3 }, requirement: HYP-ERR-MISSING }
