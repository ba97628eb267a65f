formatVersion: 1
title: The session of a publisher keeps a message that is not yet released
requirements: [MQTT-4.1.0-1]
needs: [delivery]
state: new
waits: true
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 2 }] }
      - { expect: { type: 9, returnCodes: [2] }, skipOn: { $schema: suback } }
  - on: first
    steps:
      - steps: &connect
          - send: { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
          - expect: { $schema: accepted }
      - send: { $like: publish-2, packetId: 1, topic: *topic, payload: repeated }
      - expect: { $schema: pubrec }
      - send: { $like: publish-2, packetId: 2, topic: *topic, payload: released }
      - expect: { $schema: pubrec }
      - close: fin
  - on: second
    steps:
      - steps: *connect
      - send: { $like: publish-2, packetId: 1, topic: *topic, payload: repeated, dup: true }
      - expect: { $schema: pubrec }
      - send: { $like: pubrel, packetId: 1 }
      - expect: { $schema: pubcomp }
      - send: { $like: pubrel, packetId: 2 }
      - expect: { $schema: pubcomp }
  - on: watcher
    steps:
      - expectPush: { topic: *topic, payload: repeated, packetId: { $capture: id } }
      - steps: &acknowledge
          - send: { type: 5, packetId: { $var: id } }
          - { expectPush: { type: 6 }, requirement: MQTT-4.3.3-1 }
          - send: { type: 7, packetId: { $var: id } }
      - expectPush: { topic: *topic, payload: released, packetId: { $capture: id } }
      - steps: *acknowledge
      - expectNoPush: { topic: *topic, dup: false }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
