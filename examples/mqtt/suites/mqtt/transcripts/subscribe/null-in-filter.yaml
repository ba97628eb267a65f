formatVersion: 1
title: A filter with U+0000 ends the connection
requirements: [MQTT-4.7.3-2]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: "kit/quiet/a\0b", qos: 0 }] }
  - expectClose: true
