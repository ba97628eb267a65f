formatVersion: 1
title: A DISCONNECT drops the will, and a later connection without one has none
requirements: [MQTT-3.14.4-3, MQTT-3.1.2-12]
needs: [delivery]
state: new
waits: true
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - on: first
    steps:
      - send:
          $like: connect
          clientId: &id { $text: "kit{unique}" }
          cleanSession: false
          will: { topic: *topic, message: gone }
          willQos: 1
      - expect: { $schema: accepted }
      - steps: [{ send: { $like: disconnect } }, { close: half }, { expectClose: true, requirement: COM-CLOSE }]
  - { on: watcher, expectNoPush: { topic: *topic } }
  - on: second
    steps:
      - send: { $like: connect, clientId: *id, cleanSession: false }
      - expect: { $schema: accepted }
      - close: fin
  - { on: watcher, expectNoPush: { topic: *topic }, requirement: MQTT-3.1.2-12 }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
