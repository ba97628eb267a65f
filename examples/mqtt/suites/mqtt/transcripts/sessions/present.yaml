formatVersion: 1
title: The CONNACK says whether a session goes on
requirements: [MQTT-3.2.2-3, MQTT-3.2.2-2, MQTT-3.2.2-1]
state: new
steps:
  - { on: first, send: &lasting { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false } }
  - { on: first, expect: { $schema: accepted, sessionPresent: false } }
  - {
      on: first,
      steps: &leave [{ send: { $like: disconnect } }, { close: half }, { expectClose: true, requirement: COM-CLOSE }],
    }
  - { on: second, send: *lasting }
  - { on: second, expect: { $schema: accepted, sessionPresent: true }, requirement: MQTT-3.2.2-2 }
  - { on: second, steps: *leave }
  - { on: third, send: { $like: connect, clientId: *id } }
  - { on: third, expect: { $schema: accepted, sessionPresent: false }, requirement: MQTT-3.2.2-1 }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
