formatVersion: 1
title: An empty line and an empty array are passed over
requirements: [RED-EMPTY]
steps:
  - sendRaw: "\r\n*0\r\n"
  - send: { arguments: [ECHO, after] }
  - expect: { bulk: after }
