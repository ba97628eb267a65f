formatVersion: 1
title: A PUBLISH behind a CONNECT that is refused reaches nobody
requirements: [MQTT-3.1.4-5]
needs: [delivery]
state: new
waits: true
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - {
      on: refused,
      sendAll: [{ $like: connect, clientId: "", cleanSession: false }, { $like: publish-1, topic: *topic }],
    }
  - { on: refused, expect: { $schema: refused }, skipOn: { $schema: accepted }, or: [close] }
  - { on: watcher, expectNoPush: { topic: *topic } }
