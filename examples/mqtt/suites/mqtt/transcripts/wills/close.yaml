formatVersion: 1
title: A will is published when its client closes the connection
requirements: [MQTT-3.1.2-8]
needs: [delivery]
state: new
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - on: client
    steps:
      - send: { $like: connect, will: { topic: *topic, message: "gone\0\xff" }, willQos: 1 }
      - expect: { $schema: accepted }
      - close: fin
  - { on: watcher, expectPush: { topic: *topic, payload: "gone\0\xff" } }
