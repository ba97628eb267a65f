formatVersion: 1
title: Two clients with an empty identifier are not the same client
requirements: [MQTT-3.1.3-6]
state: new
steps:
  - on: first
    steps: &connect
      - send: { $like: connect, clientId: "" }
      - { expect: { $schema: accepted }, skipOn: { $schema: refused }, or: [close] }
  - { on: second, steps: *connect }
  - { on: first, expectSilence: true }
