formatVersion: 1
title: A filter that begins with "+" does not match a topic that begins with "$"
requirements: [MQTT-4.7.2-1]
waits: true
steps:
  - { on: watcher, send: { $like: subscribe, subscriptions: [{ filter: { $text: "+/{unique}" }, qos: 1 }] } }
  - { on: watcher, expect: { type: 9, returnCodes: [{ $max: 2 }] }, skipOn: { $schema: suback } }
  - { on: sender, send: { $like: publish-1, topic: &topic { $text: "$kit/{unique}" } } }
  - { on: sender, expect: { $schema: puback }, or: [close], requirement: MQTT-3.3.5-2 }
  - { on: watcher, expectNoPush: { topic: *topic } }
