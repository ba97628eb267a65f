formatVersion: 1
title: One job, byte for byte
requirements: [PRN-REPLY]
steps:
  - sendHex: 00000000 01 00000001 00000005 48656c6c6f
    note: Type 0, two-sided, quality 1, and the five bytes of "Hello".
  - expect: { $schema: reply.json }
