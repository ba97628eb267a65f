formatVersion: 1
title: A CONNECT without a client identifier is rejected
requirements: [MQTT-3.1.3-3]
state: new
steps:
  - sendHex: 10 0a 0004 4d515454 04 02 003c
    note: The packet ends behind the keep-alive.
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
