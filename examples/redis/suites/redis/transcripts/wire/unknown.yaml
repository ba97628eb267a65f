formatVersion: 1
title: An unknown command gets one line, and the connection goes on
requirements: [RED-UNKNOWN]
steps:
  - send: { arguments: [KITUNKNOWN] }
  - expect: { error: { $prefix: ERR } }
  - send: { arguments: ["KIT\r\n+OK", "x\r\n+OK"] }
  - expect: { error: { $prefix: ERR } }
  - send: { arguments: [ECHO, after] }
  - expect: { bulk: after }
