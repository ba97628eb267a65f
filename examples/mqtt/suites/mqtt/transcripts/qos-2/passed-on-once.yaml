formatVersion: 1
title: A message that comes twice before its PUBREL is passed on once, and its identifier is free afterwards
requirements: [MQTT-4.3.3-2]
needs: [delivery]
waits: true
steps:
  - { on: watcher, send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 2 }] } }
  - { on: watcher, expect: { type: 9, returnCodes: [2] }, skipOn: { $schema: suback } }
  - on: sender
    steps:
      - send: { $like: publish-2, topic: *topic, payload: first }
      - expect: { $schema: pubrec }
      - send: { $like: publish-2, topic: *topic, payload: first, dup: true }
      - steps: &release [{ expect: { $schema: pubrec } }, { send: { $like: pubrel } }, { expect: { $schema: pubcomp } }]
  - on: watcher
    steps:
      - expectPush: { topic: *topic, payload: first, packetId: { $capture: id } }
      - send: { type: 5, packetId: { $var: id } }
      - { expectPush: { type: 6 }, requirement: MQTT-4.3.3-1 }
      - send: { type: 7, packetId: { $var: id } }
      - expectNoPush: { topic: *topic, payload: first, dup: false }
  - { on: sender, steps: [{ send: { $like: publish-2, topic: *topic, payload: second } }, { steps: *release }] }
  - { on: watcher, expectPush: { topic: *topic, payload: second } }
