formatVersion: 1
title: A NUL in a line leaves no connection deaf
requirements: [COM-NOT-DEAF]
assumes: [RED-INLINE]
waits: true
steps:
  - sendRaw: "ECHO a\0b\r\nPING\r\n"
  - { expect: { $any: true }, or: [close] }
