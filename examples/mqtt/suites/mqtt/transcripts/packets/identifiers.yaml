formatVersion: 1
title: An acknowledgement has both bytes of its request's identifier
requirements: [MQTT-2.3.1-7, MQTT-2.3.1-6, MQTT-3.8.4-2]
steps:
  - send: { $like: unsubscribe, packetId: 0xfedc }
  - expect: { type: 11, packetId: 0xfedc }
  - send: { $like: subscribe, packetId: 0x0102 }
  - { expect: { type: 9, packetId: 0x0102 }, requirement: MQTT-3.8.4-2 }
  - send: { $like: publish-1, packetId: 0x8001 }
  - { expect: { type: 4, packetId: 0x8001 }, requirement: MQTT-2.3.1-6 }
  - send: { $like: publish-2, packetId: 0xffff }
  - { expect: { type: 5, packetId: 0xffff }, requirement: MQTT-2.3.1-6 }
  - send: { $like: pubrel, packetId: 0xffff }
  - { expect: { type: 7, packetId: 0xffff }, requirement: MQTT-4.3.3-2 }
