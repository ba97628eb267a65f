formatVersion: 1
title: A retained message reaches later subscribers, with the retain flag, and outlasts its publisher's session
requirements: [MQTT-3.3.1-5, MQTT-3.3.1-8, MQTT-3.1.2-7]
needs: [delivery]
waits: true
steps:
  - on: sender
    steps:
      - steps: &subscribe
          - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
          - expect: { $schema: suback }
      - send: { $like: publish-1, topic: *topic, retain: true, payload: first }
      - expect: { $schema: puback }
      - { expectPush: { topic: *topic, payload: first }, note: Now the broker has dealt with the message. }
  - { on: first, steps: [{ steps: *subscribe }, { expectPush: { topic: *topic, payload: first } }, { close: fin }] }
  - { on: second, steps: *subscribe }
  - { on: second, expectPush: { topic: *topic, payload: first, retain: true }, requirement: MQTT-3.3.1-8 }
  - {
      on: sender,
      steps: [{ send: { $like: disconnect } }, { close: half }, { expectClose: true, requirement: COM-CLOSE }],
    }
  - { on: third, steps: *subscribe }
  - { on: third, expectPush: { topic: *topic, payload: first }, requirement: MQTT-3.1.2-7 }
cleanup:
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
