formatVersion: 1
title: An empty retained message is delivered, removes the one before it, and is not kept
requirements: [MQTT-3.3.1-10, MQTT-3.3.1-11]
needs: [delivery]
waits: true
steps:
  - on: sender
    steps:
      - steps: &subscribe
          - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
          - { expect: { type: 9, returnCodes: [1] }, skipOn: { $schema: suback } }
      - send: { $like: publish-1, topic: *topic, retain: true, payload: first }
      - expect: { $schema: puback }
      - expectPush: { topic: *topic, payload: first, packetId: { $capture: id } }
        note: Its own copy shows the sender that the broker has dealt with a message.
      - send: { type: 4, packetId: { $var: id } }
      - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
      - expect: { $schema: puback }
      - expectPush: { topic: *topic, payload: "" }
  - on: later
    steps:
      - steps: *subscribe
      - expectNoPush: { topic: *topic, payload: first }
      - { expectNoPush: { topic: *topic, retain: true }, requirement: MQTT-3.3.1-11 }
cleanup:
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
