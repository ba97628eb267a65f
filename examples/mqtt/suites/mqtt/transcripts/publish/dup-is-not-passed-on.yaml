formatVersion: 1
title: The DUP flag of a publisher does not reach a subscriber
requirements: [MQTT-3.3.1-3]
needs: [delivery]
steps:
  - { on: watcher, send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] } }
  - { on: watcher, expect: { $schema: suback } }
  - { on: sender, send: { $like: publish-1, topic: *topic, dup: true } }
  - { on: sender, expect: { $schema: puback } }
  - { on: watcher, expectPush: { topic: *topic, dup: false } }
