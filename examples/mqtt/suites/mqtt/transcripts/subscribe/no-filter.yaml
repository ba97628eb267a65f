formatVersion: 1
title: A SUBSCRIBE without a filter ends the connection
requirements: [MQTT-3.8.3-3]
steps:
  - send: { $like: subscribe, subscriptions: [] }
  - expectClose: true
