formatVersion: 1
title: An UNSUBSCRIBE that removes nothing is acknowledged
requirements: [MQTT-3.10.4-5]
steps:
  - send: { $like: unsubscribe, filters: [{ $text: "kit/{unique}" }] }
  - expect: { $schema: unsuback }
