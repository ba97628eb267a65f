formatVersion: 1
title: A filter with a wildcard is refused, or else it works
requirements: [MQTT-3.8.3-2]
needs: [delivery]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: { $text: "kit/{unique}/+" }, qos: 1 }] }
  - { expect: { type: 9, returnCodes: [{ $max: 2 }] }, skipOn: { $schema: suback } }
  - send: { $like: publish-1, topic: &topic { $text: "kit/{unique}/a" } }
  - expect: { $schema: puback }
  - expectPush: { topic: *topic }
