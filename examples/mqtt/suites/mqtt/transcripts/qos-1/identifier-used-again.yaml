formatVersion: 1
title: After its PUBACK, an identifier stands for a new message
requirements: [MQTT-4.3.2-2]
needs: [delivery]
steps:
  - { on: watcher, send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] } }
  - { on: watcher, expect: { type: 9, returnCodes: [1] }, skipOn: { $schema: suback } }
  - { on: sender, send: { $like: publish-1, packetId: 7, topic: kit/unread } }
  - { on: sender, expect: { $schema: puback } }
  - { on: sender, send: { $like: publish-1, packetId: 7, topic: *topic, dup: true } }
  - { on: sender, expect: { $schema: puback } }
  - { on: watcher, expectPush: { topic: *topic } }
