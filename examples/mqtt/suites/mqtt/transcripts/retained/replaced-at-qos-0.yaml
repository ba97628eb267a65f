formatVersion: 1
title: A retained message at QoS 0 puts an end to the one before it
requirements: [MQTT-3.3.1-7]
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
      - send: { $like: publish-0, topic: *topic, retain: true, payload: second }
      - send: { $like: publish-1, topic: *topic, payload: third }
        note: The second message may get lost on its way back, so a third shows how far the broker has got.
      - expect: { $schema: puback }
      - { expectPush: { topic: *topic, payload: third }, requirement: MQTT-4.5.0-1 }
  - { pause: 100, note: Messages of different QoS need not keep their order. }
  - on: later
    steps:
      - steps: *subscribe
      - expectNoPush: { topic: *topic, payload: first }
cleanup:
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
