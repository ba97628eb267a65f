formatVersion: 1
title: A malformed CONNECT gets no CONNACK, not even a refusal
requirements: [MQTT-3.1.4-1]
state: new
steps:
  - { on: reserved-flag, sendHex: 10 14 0004 4d515454 04 03 003c 0008 6b6974666c616773 }
  - { on: reserved-flag, expectClose: true }
  - {
      on: will-qos-3,
      send:
        { $like: connect, clientId: { $text: "kit{unique}" }, willQos: 3, will: { topic: kit/unread, message: gone } },
    }
  - { on: will-qos-3, expectClose: true }
  - { on: will-missing, sendHex: 10 14 0004 4d515454 04 06 003c 0008 6b6974666c616773 }
  - { on: will-missing, expectClose: true }
