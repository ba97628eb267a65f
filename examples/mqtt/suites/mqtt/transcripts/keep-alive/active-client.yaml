formatVersion: 1
title: Any packet keeps a connection alive, and its session with it
requirements: [MQTT-4.1.0-2, COM-KEEP-OPEN]
needs: [delivery]
state: new
waits: true
steps:
  - on: pinging
    steps: &connect
      - send: { $like: connect, keepAlive: 2 }
      - { expect: { $schema: accepted }, skipOn: { $schema: refused } }
  - { on: pinging, send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] } }
  - { on: pinging, expect: { $schema: suback } }
  - { on: publishing, steps: *connect }
  - times: 7
    requirement: COM-KEEP-OPEN
    steps:
      - pause: 480
      - { on: pinging, steps: [{ send: { $like: ping } }, { expect: { $schema: pingresp } }] }
      - { on: publishing, steps: [{ send: { $like: publish-1 } }, { expect: { $schema: puback } }] }
  - { on: publishing, steps: [{ send: { $like: publish-1, topic: *topic } }, { expect: { $schema: puback } }] }
  - { on: pinging, expectPush: { topic: *topic } }
