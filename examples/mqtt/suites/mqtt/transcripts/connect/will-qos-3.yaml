formatVersion: 1
title: A will at QoS 3 is rejected
requirements: [MQTT-3.1.2-14]
state: new
steps:
  - send: { $like: connect, clientId: { $text: "kit{unique}" }, willQos: 3, will: { topic: kit/unread, message: gone } }
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
