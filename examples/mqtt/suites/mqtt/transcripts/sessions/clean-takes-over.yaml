formatVersion: 1
title: A clean session inherits nothing from the open connection that it takes over
requirements: [MQTT-3.1.4-3]
needs: [delivery]
state: new
waits: true
steps:
  - on: older
    steps:
      - send: { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
      - expect: { $schema: accepted }
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { $schema: suback }
  - on: newer
    steps:
      - send: { $like: connect, clientId: *id }
      - expect: { $schema: accepted }
      - send: { $like: publish-1, topic: *topic }
      - expect: { $schema: puback }
      - expectNoPush: { topic: *topic }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
