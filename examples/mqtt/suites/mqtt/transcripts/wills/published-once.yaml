formatVersion: 1
title: A will that has been published is gone from its session
requirements: [MQTT-3.1.2-10]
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
      - close: fin
  - { on: watcher, expectPush: { topic: *topic }, requirement: MQTT-3.1.2-8 }
  - note: The first watcher may get copies of what it has, so a new one listens.
    on: later
    steps:
      - pause: 100
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: *topic, qos: 1 }] }
      - expect: { $schema: suback }
  - on: second
    steps:
      - send: { $like: connect, clientId: *id, cleanSession: false }
      - expect: { $schema: accepted }
      - close: fin
  - { on: later, expectNoPush: { topic: *topic, retain: false } }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
