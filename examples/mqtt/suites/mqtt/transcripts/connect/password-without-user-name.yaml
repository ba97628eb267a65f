formatVersion: 1
title: A password without a user name is rejected
requirements: [MQTT-3.1.2-22]
state: new
steps:
  - send: { $like: connect, userName: { $absent: true }, password: kit }
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
