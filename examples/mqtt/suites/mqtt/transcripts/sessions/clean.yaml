formatVersion: 1
title: A clean session inherits no subscription, and leaves none
requirements: [MQTT-3.1.2-6]
needs: [delivery]
state: new
waits: true
steps:
  - on: before
    steps:
      - steps: &lasting
          - send: { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
          - expect: { $schema: accepted }
      - steps: &subscribe-and-leave
          - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
          - expect: { $schema: suback }
          - send: { $like: disconnect }
          - close: half
          - { expectClose: true, requirement: COM-CLOSE }
  - on: clean
    steps:
      - send: { $like: connect, clientId: *id }
      - expect: { $schema: accepted }
      - send: { $like: publish-1, topic: *topic, payload: first }
      - expect: { $schema: puback }
      - expectNoPush: { topic: *topic }
      - steps: *subscribe-and-leave
  - on: after
    steps:
      - steps: *lasting
      - send: { $like: publish-1, topic: *topic, payload: second }
      - expect: { $schema: puback }
      - expectNoPush: { topic: *topic }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
