formatVersion: 1
title: Keys and values hold any bytes
requirements: [RED-BINARY]
assumes: [RED-CORE]
steps:
  - send: { arguments: [SET, &odd { $text: "kit:{unique}:\0 \xff\r\n" }, "\0\xff\r\n$-1\r\n"] }
  - expect: { simple: OK }
  - send: { arguments: [GET, *odd] }
  - expect: { bulk: "\0\xff\r\n$-1\r\n" }
  - send: { arguments: [GET, { $text: "kit:{unique}:\0 \xfe\r\n" }] }
  - expect: { nullBulk: true }
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, ""] }
  - expect: { simple: OK }
  - send: { arguments: [GET, *a] }
  - expect: { bulk: "" }
cleanup:
  - send: { arguments: [DEL, *odd, *a] }
  - expect: { $any: true }
