formatVersion: 1
title: A message that was not acknowledged comes again, until it is
requirements: [MQTT-4.4.0-1, MQTT-3.3.1-1, MQTT-4.3.2-1]
needs: [delivery]
state: new
waits: true
steps:
  - on: first
    steps:
      - steps: &connect
          - send: { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
          - { expect: { $schema: accepted }, requirement: MQTT-3.1.4-4 }
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - { expect: { type: 9, returnCodes: [1] }, skipOn: { $schema: suback } }
      - send: { $like: publish-1, topic: *topic }
      - expect: { $schema: puback }
      - { expectPush: { topic: *topic, qos: 1, dup: false, packetId: { $capture: id } }, requirement: MQTT-4.3.2-1 }
      - close: fin
  - on: second
    steps:
      - steps: *connect
      - expectPush: &again { topic: *topic, packetId: { $var: id } }
      - close: fin
  - on: third
    steps:
      - steps: *connect
      - { expectPush: { <<: *again, dup: true }, requirement: MQTT-3.3.1-1 }
      - sendAll: [{ type: 4, packetId: { $var: id } }, { $like: disconnect }]
      - close: half
      - { expectClose: true, requirement: COM-CLOSE }
  - on: fourth
    steps:
      - steps: *connect
      - { expectNoPush: *again, requirement: MQTT-4.3.2-1 }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
