formatVersion: 1
title: A message without the retain flag neither replaces nor removes a retained one
requirements: [MQTT-3.3.1-12]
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
      - send: { $like: publish-1, topic: *topic, payload: "" }
      - expect: { $schema: puback }
      - { expectPush: { topic: *topic, payload: "", packetId: { $capture: id } }, requirement: MQTT-4.5.0-1 }
      - send: { type: 4, packetId: { $var: id } }
      - send: { $like: publish-1, topic: *topic, payload: second }
      - expect: { $schema: puback }
      - { expectPush: { topic: *topic, payload: second }, requirement: MQTT-4.5.0-1 }
  - on: later
    steps:
      - steps: *subscribe
      - expectNoPush: { topic: *topic, payload: second, retain: true }
      - expectPush: { topic: *topic, payload: first }
cleanup:
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
