formatVersion: 1
title: Two commands that the server does not know
requirements: [IDL-RESPONSE]
steps:
  - send: { hash: 7, command: kit.unknown }
  - expect: { hash: 7, status: { $type: integer } }
  - send: { hash: 2147483647, command: kit.unknown, player: ann }
  - expect: { hash: 2147483647, status: { $type: integer } }
