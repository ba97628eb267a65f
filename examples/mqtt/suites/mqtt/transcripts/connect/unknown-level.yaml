formatVersion: 1
title: A level that no version of MQTT has gets return code 1, and a close
requirements: [MQTT-3.1.2-2, MQTT-3.2.2-5]
state: new
steps:
  - { on: lower, send: { $like: connect, clientId: { $text: "kit{unique}" }, level: 1 } }
  - { on: lower, expect: { type: 2, returnCode: 1 } }
  - { on: lower, expectClose: true, requirement: MQTT-3.2.2-5 }
  - { on: higher, send: { $like: connect, clientId: { $text: "kit{unique}" }, level: 99 } }
  - { on: higher, expect: { type: 2, returnCode: 1 } }
  - { on: higher, expectClose: true, requirement: MQTT-3.2.2-5 }
