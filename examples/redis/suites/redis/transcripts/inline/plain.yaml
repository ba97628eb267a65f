formatVersion: 1
title: A line of words is a command
requirements: [RED-INLINE]
assumes: [RED-CORE]
steps:
  - sendRaw: "PING\r\n"
  - expect: { simple: PONG }
  - sendRaw: { $text: "SET kit:{unique}:a  one\r\n" }
  - expect: { simple: OK }
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - expect: { bulk: one }
  - sendRaw: "ECHO a\r\nECHO b\r\n"
  - expect: { bulk: a }
  - expect: { bulk: b }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
