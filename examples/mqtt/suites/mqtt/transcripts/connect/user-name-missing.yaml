formatVersion: 1
title: A user name flag without a user name is rejected
requirements: [MQTT-3.1.2-19]
state: new
steps:
  - sendHex: 10 14 0004 4d515454 04 82 003c 0008 6b6974666c616773
    note: The flags promise a user name, and the packet ends behind the client identifier "kitflags".
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
