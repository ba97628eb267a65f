formatVersion: 1
title: A client that stays silent is dropped, and its will is published
requirements: [MQTT-3.1.2-24]
needs: [delivery]
state: new
waits: true
steps:
  - on: silent
    steps:
      - note: The will is retained, so that no other client has to stay idle while it waits for it.
        send:
          $like: connect
          clientId: &id { $text: "kit{unique}" }
          keepAlive: 1
          will: { topic: &topic { $text: "kit/{unique}" }, message: gone }
          willQos: 1
          willRetain: true
      - { expect: { $schema: accepted }, skipOn: { $schema: refused } }
      - { expectClose: true, waitMs: 7500 }
  - on: later
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: *topic, qos: 1 }] }
      - expect: { $schema: suback }
      - expectPush: { topic: *topic, payload: gone }
cleanup:
  - { send: { $like: connect, clientId: *id }, note: A will that is still held is published now. }
  - expect: { $schema: accepted }
  - pause: 50
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
