formatVersion: 1
protocol: hypotenuse
title: A failure of errors/missing-member/hypotenuse
requirements: [HYP-ERR-MISSING]
steps:
  - sendHex: 000000157b226f7065726174696f6e223a312c2262223a317d
    note: \x00\x00\x00\x15{"operation":1,"b":1}
  - expect: { error: 3 }
