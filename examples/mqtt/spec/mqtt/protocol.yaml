formatVersion: 1
id: mqtt
title: MQTT 3.1.1
summary: Publishes and subscribes through a broker. It publishes only below kit/ and $kit/, and leaves nothing behind.
port: 1883

options:
  username: { description: "The account to use. It has to be allowed to publish and subscribe below kit/." }
  password: { description: The account's password., secret: true, env: MQTT_PASSWORD }

wire: { layout: layout.yaml }

messages:
  connect:
    client: { type: 1, level: 4, willQos: 0..2 }
    examples: [{ type: 1, level: 4, willRetain: false, willQos: 0, cleanSession: true, keepAlive: 60, clientId: kit }]
  publish-0:
    client: { type: 3, qos: 0, dup: false, topic: &topic { minLength: 1, pattern: "^[^\\x00+#]*$" } }
    examples: [{ type: 3, dup: false, qos: 0, retain: false, topic: kit/unread, payload: hello }]
  publish-1:
    client: { type: 3, qos: 1, topic: *topic, packetId: 1..65535 }
    examples: [{ type: 3, dup: false, qos: 1, retain: false, topic: kit/unread, packetId: 1, payload: hello }]
  publish-2:
    client: { type: 3, qos: 2, topic: *topic, packetId: 1..65535 }
    examples: [{ type: 3, dup: false, qos: 2, retain: false, topic: kit/unread, packetId: 2, payload: hello }]
  client-puback: { client: { type: 4, packetId: 1..65535 } }
  client-pubrec: { client: { type: 5, packetId: 1..65535 } }
  client-pubrel: { client: { type: 6, packetId: 1..65535 }, examples: [{ type: 6, packetId: 2 }] }
  client-pubcomp: { client: { type: 7, packetId: 1..65535 } }
  subscribe:
    client:
      type: 8
      packetId: 1..65535
      subscriptions: { minItems: 1, items: { properties: { filter: { minLength: 1 }, qos: { maximum: 2 } } } }
    examples: [{ type: 8, packetId: 3, subscriptions: [{ filter: kit/quiet, qos: 1 }] }]
  unsubscribe:
    client: { type: 10, packetId: 1..65535, filters: { minItems: 1, items: { minLength: 1 } } }
    examples: [{ type: 10, packetId: 4, filters: [kit/quiet] }]
  pingreq: { client: { type: 12 }, examples: [{ type: 12 }] }
  disconnect: { client: { type: 14 }, examples: [{ type: 14 }] }

  accepted: { server: { type: 2, returnCode: 0 } }
  refused: { server: { type: 2, returnCode: 1..255 } }
  unavailable: { server: { type: 2, returnCode: 3 } }
  delivery:
    server: { type: 3 }
    examples: [{ type: 3, dup: false, qos: 0, retain: false, topic: kit/unasked, payload: hello }]
  puback: { server: { type: 4 } }
  pubrec: { server: { type: 5 } }
  pubrel: { description: It answers a PUBREC or comes unasked when a session goes on., server: { type: 6 } }
  pubcomp: { server: { type: 7 } }
  suback: { server: { type: 9 } }
  unsuback: { server: { type: 11 } }
  pingresp: { server: { type: 13 } }

error: refused
notReady: unavailable
pushes: [delivery, pubrel]

handshake:
  - send: { $like: connect }
  - { expect: { $schema: accepted }, skipOn: { type: 2, returnCode: { $oneOf: [4, 5] } }, requirement: MQTT-3.1.4-4 }

states:
  new:
    description: No CONNECT has been accepted.
    pushes: []
    otherwise: { requirement: MQTT-3.1.0-1, mayClose: true }
  connected:
    otherwise: { requirement: MQTT-3.1.0-2, mayClose: true }

everyReply:
  - { requirement: MQTT-2.2.2-1, expect: { flags: { $optional: 0 } } }
  - {
      requirement: MQTT-2.3.1-6,
      when: { type: { $oneOf: [4, 5] } },
      expect: &same-id { packetId: { $request: /packetId } },
    }
  - { requirement: MQTT-3.8.4-2, when: { type: 9 }, expect: *same-id }
  - { requirement: MQTT-3.10.4-4, when: { type: 11 }, expect: *same-id }

# Nobody subscribes to the generated topics and nobody publishes to the generated filters, so that two runs do not meet.
operations:
  ping: { request: pingreq, reply: pingresp, requirement: MQTT-3.12.4-1, in: [connected] }
  connect:
    request: connect
    reply: accepted
    requirement: MQTT-3.1.4-4
    in: [new]
    to: connected
    with: { clientId: kit, userName: { $calc: options.username }, password: { $calc: options.password } }
    unique: [/clientId]
    generate:
      properties:
        cleanSession: { const: true }
        keepAlive: { minimum: 30, maximum: 300 }
        will: false
        willQos: { const: 0 }
        willRetain: { const: false }

  publish-0:
    request: publish-0
    requirement: MQTT-3.3.4-1
    in: [connected]
    generate: &unread
      properties:
        topic: { pattern: "^kit/unread(/[a-zA-Z0-9é漢 ._-]{1,12}){0,3}$" }
        retain: { const: false }
  publish-1:
    request: publish-1
    reply: puback
    requirement: MQTT-3.3.4-1
    in: [connected]
    ids: &ids { request: /packetId, reply: /packetId, range: 1..65535 }
    generate: *unread
    pad: /payload
    padEchoed: false
  publish-2:
    description: Each one holds an identifier until its PUBREL, so only the transcripts and the model send it.
    request: publish-2
    reply: pubrec
    requirement: MQTT-3.3.4-1
    in: [connected]
    ids: *ids
    generate: false
  pubrel: { request: client-pubrel, reply: pubcomp, requirement: MQTT-4.3.3-2, in: [connected], ids: *ids }
  puback: { request: client-puback, in: [connected], generate: false }
  pubrec: { request: client-pubrec, in: [connected], generate: false }
  pubcomp: { request: client-pubcomp, in: [connected], generate: false }

  subscribe:
    request: subscribe
    reply: suback
    requirement: MQTT-3.8.4-1
    in: [connected]
    ids: *ids
    generate:
      properties:
        subscriptions:
          { maxItems: 4, items: { properties: { filter: &quiet { pattern: "^kit/quiet(/[ab+]){0,2}(/#)?$" } } } }
  unsubscribe:
    request: unsubscribe
    reply: unsuback
    requirement: MQTT-3.10.4-4
    in: [connected]
    ids: *ids
    generate: { properties: { filters: { maxItems: 4, items: *quiet } } }

  disconnect: { request: disconnect, requirement: MQTT-DISCONNECT-CLOSE, in: [connected], closes: true }

features:
  delivery:
    lacking: The broker does not pass a message below kit/ on to a subscriber.
    steps:
      - send: { $like: subscribe, subscriptions: [{ filter: &own { $text: "kit/{unique}" }, qos: 1 }] }
      - expect: { type: 9, returnCodes: [{ $max: 2 }] }
      - send: { $like: publish-1, topic: *own }
      - expect: { $schema: puback }
      - expectPush: { topic: *own }

unassigned: { /type: [0, 15] }

# `replies: []` demands the close. Where it is left out, a refusal may come first.
faults:
  unknownOperation: [&violation { requirement: MQTT-4.8.0-1, replies: [], mayClose: true }]
  wrongConstant: [{ requirement: MQTT-3.1.2-1, mayClose: true, mayIgnore: true }]
  reservedBit:
    - { when: { operation: [connect], member: [/reserved] }, requirement: MQTT-3.1.2-3, mayClose: true }
    - { when: { operation: [connect] }, requirement: MQTT-2.2.2-2, mayClose: true }
    - { <<: *violation, when: { member: [/subscriptions] }, requirement: MQTT-3.8.3-4 }
    - { <<: *violation, when: { operation: [pubrel] }, requirement: MQTT-3.6.1-1 }
    - { <<: *violation, when: { operation: [subscribe] }, requirement: MQTT-3.8.1-1 }
    - { <<: *violation, when: { operation: [unsubscribe] }, requirement: MQTT-3.10.1-1 }
    - { <<: *violation, when: { operation: [disconnect] }, requirement: MQTT-3.14.1-1 }
    - { <<: *violation, requirement: MQTT-2.2.2-2 }
  illFormedText:
    # The same topics go out at QoS 1, where a broker that takes them shows it without a timeout.
    - { when: { operation: [publish-0] }, send: false }
    - { when: { member: [/clientId] }, requirement: MQTT-3.1.3-4, mayClose: true }
    - { when: { member: [/userName] }, requirement: MQTT-3.1.3-11, mayClose: true }
    - { <<: *violation, when: { member: [/topic] }, requirement: MQTT-3.3.2-1 }
    - { <<: *violation, when: { member: [/subscriptions] }, requirement: MQTT-3.8.3-1 }
    - { <<: *violation, when: { member: [/filters] }, requirement: MQTT-3.10.3-1 }
  invalidValue:
    - {
        <<: *violation,
        when: { operation: [publish-1, subscribe, unsubscribe], member: [/packetId] },
        requirement: MQTT-2.3.1-1,
      }
    - { <<: *violation, when: { member: [/subscriptions/0/qos] }, requirement: MQTT-3.8.3-4 }
    # Another topic may lie outside kit/, and another level may be one that the broker has. Transcripts send the rest.
    - { send: false }
  # What is not sent would make a lenient broker take the wrong bytes for a topic, or for the flags of a CONNECT.
  wrongLength:
    - { when: { member: [/protocolName] }, send: false }
    - { when: { operation: [publish-0, publish-1], member: [/remainingLength] }, send: false }
    - &bad-connect { when: { operation: [connect] }, requirement: MQTT-4.8.0-1, mayClose: true }
    - *violation
  truncated:
    - { when: { member: [/topic] }, send: false }
    - *bad-connect
    - *violation

waive:
  COM-SIZE: A broker may close the connection on a packet for which it has no room (MQTT-4.8.0-2).
  COM-HALF-CLOSE: To MQTT a connection is open or closed, so a broker may take a half-close for the end.
  COM-LATE-READER: Replies have a few bytes each, and a broker may drop a client that does not read.
