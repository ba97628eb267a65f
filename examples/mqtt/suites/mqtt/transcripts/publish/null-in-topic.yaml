formatVersion: 1
title: A topic with U+0000 ends the connection
requirements: [MQTT-4.7.3-2]
steps:
  - send: { $like: publish-1, topic: "kit/unread/a\0b" }
  - expectClose: true
