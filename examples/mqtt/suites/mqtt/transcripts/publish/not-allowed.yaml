formatVersion: 1
title: A PUBLISH to a topic that begins with "$" is acknowledged, or ends the connection
requirements: [MQTT-3.3.5-2]
steps:
  - send: { $like: publish-1, topic: { $text: "$kit/{unique}" } }
  - { expect: { $schema: puback }, or: [close] }
