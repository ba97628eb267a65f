formatVersion: 1
title: A will with the retain flag is there for a later subscriber
requirements: [MQTT-3.1.2-17]
needs: [delivery]
state: new
waits: true
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - on: client
    steps:
      - send:
          $like: connect
          clientId: &id { $text: "kit{unique}" }
          will: { topic: *topic, message: gone }
          willQos: 1
          willRetain: true
      - expect: { $schema: accepted }
      - close: fin
  - { on: watcher, expectPush: { topic: *topic }, requirement: MQTT-3.1.2-8 }
  - on: later
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: *topic, qos: 1 }] }
      - expect: { $schema: suback }
      - expectPush: { topic: *topic, payload: gone, retain: true }
cleanup:
  - { send: { $like: connect, clientId: *id }, note: A will that is still held is published now. }
  - expect: { $schema: accepted }
  - pause: 50
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
