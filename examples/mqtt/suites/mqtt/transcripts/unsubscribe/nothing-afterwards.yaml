formatVersion: 1
title: No new message comes after an UNSUBSCRIBE
requirements: [MQTT-3.10.4-2]
needs: [delivery]
waits: true
steps:
  - on: watcher
    steps:
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
      - send: { $like: unsubscribe, filters: [*topic] }
      - expect: { $schema: unsuback }
  - { on: sender, steps: [{ send: { $like: publish-1, topic: *topic } }, { expect: { $schema: puback } }] }
  - { on: watcher, expectNoPush: { topic: *topic } }
