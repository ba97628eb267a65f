formatVersion: 1
title: A "#" that is not a whole level is rejected
requirements: [MQTT-4.7.1-2]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: "kit/quiet#", qos: 0 }] }
  - { expect: { type: 9, returnCodes: [0x80] }, or: [close] }
