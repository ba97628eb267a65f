formatVersion: 1
title: A PUBLISH at QoS 3 ends the connection
requirements: [MQTT-3.3.1-4]
steps:
  - send: { $like: publish-1, qos: 3 }
  - expectClose: true
