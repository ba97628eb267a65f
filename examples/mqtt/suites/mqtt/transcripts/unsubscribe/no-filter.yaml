formatVersion: 1
title: An UNSUBSCRIBE without a filter ends the connection
requirements: [MQTT-3.10.3-2]
steps:
  - send: { $like: unsubscribe, filters: [] }
  - expectClose: true
