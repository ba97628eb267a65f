formatVersion: 1
title: A subscriber that was there before gets a retained message without the flag
requirements: [MQTT-3.3.1-9]
needs: [delivery]
waits: true
steps:
  - on: watcher
    steps:
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - { pause: 200, note: A broker may still be looking for the retained messages of the new subscription. }
  - {
      on: sender,
      steps: [{ send: { $like: publish-1, topic: *topic, retain: true } }, { expect: { $schema: puback } }],
    }
  - { on: watcher, expectPush: { topic: *topic, retain: false } }
cleanup:
  - send: { $like: publish-1, topic: *topic, retain: true, payload: "" }
  - expect: { $schema: puback }
