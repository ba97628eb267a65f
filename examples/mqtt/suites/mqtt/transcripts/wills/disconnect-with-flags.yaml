formatVersion: 1
title: A DISCONNECT with flags is a violation, and so the will is published
requirements: [MQTT-3.14.1-1]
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
      - sendHex: e2 00
      - expectClose: true
  - { on: watcher, expectPush: { topic: *topic, payload: "gone\0\xff" } }
