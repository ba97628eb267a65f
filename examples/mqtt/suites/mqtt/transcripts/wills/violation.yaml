formatVersion: 1
title: A will is published when the broker closes on a violation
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
      - { sendHex: f0 00, note: Type 15 is reserved. }
      - { expectClose: true, requirement: MQTT-4.8.0-1 }
  - { on: watcher, expectPush: { topic: *topic, payload: "gone\0\xff" } }
