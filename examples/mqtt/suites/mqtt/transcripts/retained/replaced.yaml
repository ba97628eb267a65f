formatVersion: 1
title: Only the last retained message of a topic reaches a later subscriber
requirements: [MQTT-3.3.1-6]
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
      - send: { $like: publish-1, topic: *topic, retain: true, payload: second }
      - expect: { $schema: puback }
      - expectPush: { topic: *topic, payload: second }
  - on: later
    steps:
      - steps: *subscribe
      - expectNoPush: { topic: *topic, payload: first }
      - expectPush: { topic: *topic, payload: second }
cleanup:
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
