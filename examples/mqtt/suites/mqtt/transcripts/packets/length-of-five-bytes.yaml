formatVersion: 1
title: A length that goes on past four bytes ends the connection
requirements: [MQTT-4.8.0-1]
steps:
  - sendHex: c0 80 80 80 80 00
  - expectClose: true
