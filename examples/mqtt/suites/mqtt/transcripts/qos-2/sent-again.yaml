formatVersion: 1
title: The PUBLISH comes again until the PUBREC, and then the PUBREL until the PUBCOMP
requirements: [MQTT-4.3.3-1, MQTT-4.4.0-1]
needs: [delivery]
state: new
waits: true
steps:
  - on: first
    steps:
      - steps: &connect
          - send: { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
          - { expect: { $schema: accepted }, requirement: MQTT-3.1.4-4 }
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 2 }] }
      - { expect: { type: 9, returnCodes: [2] }, skipOn: { $schema: suback } }
      - send: { $like: publish-2, topic: *topic }
      - expect: { $schema: pubrec }
      - send: { $like: pubrel }
      - expect: { $schema: pubcomp }
      - expectPush: { topic: *topic, qos: 2, dup: false, packetId: { $capture: id } }
      - close: fin
  - on: second
    steps:
      - steps: *connect
      - { expectPush: { topic: *topic, packetId: { $var: id } }, requirement: MQTT-4.4.0-1 }
      - send: { type: 5, packetId: { $var: id } }
      - expectPush: &pubrel { type: 6, packetId: { $var: id } }
      - close: fin
  - on: third
    steps:
      - steps: *connect
      - expectNoPush: { topic: *topic }
      - { expectPush: *pubrel, requirement: MQTT-4.4.0-1 }
      - sendAll: [{ type: 7, packetId: { $var: id } }, { $like: disconnect }]
      - close: half
      - { expectClose: true, requirement: COM-CLOSE }
  - on: fourth
    steps:
      - steps: *connect
      - expectNoPush: { $oneOf: [*pubrel, { topic: *topic }] }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
