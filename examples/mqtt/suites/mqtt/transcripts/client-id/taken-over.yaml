formatVersion: 1
title: A new connection of a client ends its older one
requirements: [MQTT-3.1.4-2]
state: new
steps:
  - on: older
    steps: &connect
      - send: { $like: connect, clientId: { $text: "kit{unique}" } }
      - expect: { $schema: accepted }
  - { on: newer, steps: *connect }
  - { on: older, expectClose: true }
  - { on: newer, expectSilence: true }
