formatVersion: 1
title: A will is published when another connection takes the place of its own
requirements: [MQTT-3.1.2-8]
needs: [delivery]
state: new
steps:
  - on: watcher
    steps:
      - reach: connected
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - on: client
    steps:
      - send:
          {
            $like: connect,
            clientId: &id { $text: "kit{unique}" },
            will: { topic: *topic, message: "gone\0\xff" },
            willQos: 1,
          }
      - expect: { $schema: accepted }
  - { on: newer, steps: [{ send: { $like: connect, clientId: *id } }, { expect: { $schema: accepted } }] }
  - { on: client, expectClose: true, requirement: MQTT-3.1.4-2 }
  - { on: watcher, expectPush: { topic: *topic, payload: "gone\0\xff" } }
