formatVersion: 1
title: A "+" behind other characters of its level is rejected
requirements: [MQTT-4.7.1-3]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: kit/quiet+, qos: 0 }] }
  - { expect: { type: 9, returnCodes: [0x80] }, or: [close] }
