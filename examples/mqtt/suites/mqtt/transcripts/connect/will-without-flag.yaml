formatVersion: 1
title: A will without its flag is rejected
requirements: [MQTT-3.1.2-11]
state: new
steps:
  - sendHex: 10 1e 0004 4d515454 04 02 003c 0008 6b6974666c616773 0005 6b69742f77 0001 78
    note: The topic "kit/w" and the message "x" follow the client identifier "kitflags".
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
