formatVersion: 1
title: A client identifier with U+0000 is rejected
requirements: [MQTT-1.5.3-2]
state: new
steps:
  - send: { $like: connect, clientId: { $text: "kit{unique}\0a" } }
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
