formatVersion: 1
title: A will QoS without a will is rejected
requirements: [MQTT-3.1.2-13]
state: new
steps:
  - send: { $like: connect, willQos: 1 }
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
