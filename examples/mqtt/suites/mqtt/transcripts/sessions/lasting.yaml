formatVersion: 1
title: A lasting session keeps its subscriptions, and the messages that come while the client is away
requirements: [MQTT-3.1.2-4, MQTT-3.1.2-5]
needs: [delivery]
state: new
steps:
  - on: first
    steps:
      - send: &lasting { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
      - expect: { $schema: accepted }
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - { expect: { type: 9, returnCodes: [1] }, skipOn: { $schema: suback } }
      - steps: &leave [{ send: { $like: disconnect } }, { close: half }, { expectClose: true, requirement: COM-CLOSE }]
  - { on: second, steps: [{ send: *lasting }, { expect: { $schema: accepted } }] }
  - { on: sender, reach: connected }
  - {
      on: sender,
      steps: [{ send: { $like: publish-1, topic: *topic, payload: here } }, { expect: { $schema: puback } }],
    }
  - on: second
    steps:
      - expectPush: { topic: *topic, payload: here, packetId: { $capture: id } }
      - send: { type: 4, packetId: { $var: id } }
      - steps: *leave
  - {
      on: sender,
      steps: [{ send: { $like: publish-1, topic: *topic, payload: away } }, { expect: { $schema: puback } }],
    }
  - on: third
    steps:
      - send: *lasting
      - expect: { $schema: accepted }
      - { expectPush: { topic: *topic, payload: away }, requirement: MQTT-3.1.2-5 }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
