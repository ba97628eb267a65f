formatVersion: 1
title: The CONNACK comes before the messages that have been waiting
requirements: [MQTT-3.2.0-1]
state: new
steps:
  - on: first
    steps:
      - send: &lasting { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false }
      - { expect: { $schema: accepted }, requirement: MQTT-3.1.4-4 }
      - send: { $like: subscribe, subscriptions: [{ filter: &topic { $text: "kit/{unique}" }, qos: 1 }] }
      - { expect: { type: 9, returnCodes: [1] }, skipOn: { $schema: suback }, requirement: MQTT-3.8.4-1 }
      - send: { $like: publish-1, topic: *topic }
      - { expect: { $schema: puback }, requirement: MQTT-3.3.4-1 }
      - { close: fin, note: The client has not acknowledged its own copy. }
  - { on: second, send: *lasting }
  - { on: second, expectHex: "20", note: The first byte of a CONNACK. }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
