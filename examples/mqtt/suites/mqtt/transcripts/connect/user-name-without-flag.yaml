formatVersion: 1
title: A user name without its flag is rejected
requirements: [MQTT-3.1.2-18]
state: new
steps:
  - sendHex: 10 19 0004 4d515454 04 02 003c 0008 6b6974666c616773 0003 6b6974
    note: The string "kit" follows the client identifier "kitflags".
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
