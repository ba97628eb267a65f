formatVersion: 1
title: A will retain flag without a will is rejected
requirements: [MQTT-3.1.2-15]
state: new
steps:
  - send: { $like: connect, willRetain: true }
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
