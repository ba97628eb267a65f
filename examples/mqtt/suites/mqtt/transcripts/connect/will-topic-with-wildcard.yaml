formatVersion: 1
title: A will topic with a wildcard is rejected
requirements: [MQTT-4.7.1-1]
state: new
steps:
  - send: { $like: connect, will: { topic: kit/unread/+, message: gone } }
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
