formatVersion: 1
title: Two triangles, and a shutdown
requirements: [HYP-REPLY, HYP-RESULT, HYP-SHUTDOWN]
steps:
  - sendHex: 0000001b 7b226f7065726174696f6e223a312c2261223a332c2262223a347d
    note: '{"operation":1,"a":3,"b":4}, byte for byte'
  - expect: { operation: 1, a: 3, b: 4, result: { $near: 5 } }
  - send: { operation: 1, a: 5, b: 10.5 }
  - expect: { operation: 1, a: 5, b: 10.5, result: { $near: 11.629703349613008 } }
    requirement: HYP-RESULT
  - send: { operation: 0 }
  - expectClose: true
    requirement: HYP-SHUTDOWN
