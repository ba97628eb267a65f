formatVersion: 1
title: An empty filter is rejected
requirements: [MQTT-4.7.3-1]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: "", qos: 0 }] }
  - { expect: { type: 9, returnCodes: [0x80] }, or: [close] }
