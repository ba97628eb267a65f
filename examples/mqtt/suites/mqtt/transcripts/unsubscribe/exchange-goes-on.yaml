formatVersion: 1
title: An exchange at QoS 2 that has begun is finished after an UNSUBSCRIBE
requirements: [MQTT-3.10.4-3]
needs: [delivery]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 2 }] }
  - { expect: { type: 9, returnCodes: [2] }, skipOn: { $schema: suback } }
  - send: { $like: publish-2, topic: *topic }
  - expect: { $schema: pubrec }
  - send: { $like: pubrel }
  - expect: { $schema: pubcomp }
  - { expectPush: { topic: *topic, qos: 2, packetId: { $capture: id } }, requirement: MQTT-3.8.4-6 }
  - send: { $like: unsubscribe, filters: [*topic] }
  - expect: { $schema: unsuback }
  - send: { type: 5, packetId: { $var: id } }
  - expectPush: { type: 6 }
