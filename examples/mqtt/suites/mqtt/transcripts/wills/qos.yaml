formatVersion: 1
title: A will is published at its own QoS
requirements: [MQTT-3.1.2-9]
needs: [delivery]
state: new
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 2 }] }
      - { expect: { type: 9, returnCodes: [2] }, skipOn: { $schema: suback } }
  - { on: first, send: { $like: connect, will: { topic: *topic, message: first }, willQos: 1 } }
  - { on: first, steps: &lost [{ expect: { $schema: accepted } }, { close: fin }] }
  - { on: watcher, expectPush: { topic: *topic, payload: first, qos: 1, packetId: { $capture: id } } }
  - { on: watcher, send: { type: 4, packetId: { $var: id } } }
  - { on: second, send: { $like: connect, will: { topic: *topic, message: second }, willQos: 2 } }
  - { on: second, steps: *lost }
  - { on: watcher, expectPush: { topic: *topic, payload: second, qos: 2 } }
