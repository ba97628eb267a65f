formatVersion: 1
title: A refusal says that no session is present, although there is one
requirements: [MQTT-3.2.2-4]
state: new
steps:
  - { on: first, send: { $like: connect, clientId: &id { $text: "kit{unique}" }, cleanSession: false } }
  - { on: first, expect: { $schema: accepted }, requirement: MQTT-3.1.4-4 }
  - { on: first, close: fin }
  - { on: second, send: { $like: connect, clientId: *id, cleanSession: false, level: 99 } }
  - { on: second, expect: { $not: { $schema: refused, sessionPresent: true } }, or: [close] }
cleanup:
  - send: { $like: connect, clientId: *id }
  - expect: { $schema: accepted }
