formatVersion: 1
title: A topic with a wildcard ends the connection
requirements: [MQTT-3.3.2-2]
steps:
  - { on: plus, steps: [{ send: { $like: publish-1, topic: kit/unread/+ } }, { expectClose: true }] }
  - { on: hash, steps: [{ send: { $like: publish-1, topic: "kit/unread/#" } }, { expectClose: true }] }
  - { on: inside, steps: [{ send: { $like: publish-1, topic: kit/unread/a+b } }, { expectClose: true }] }
