formatVersion: 1
title: A user name that is not UTF-8 is rejected
requirements: [MQTT-3.1.3-11]
state: new
steps:
  - sendHex: 10 1a 0004 4d515454 04 82 003c 0008 6b6974666c616773 0004 6b6974ff
    note: The user name is "kit" and the byte ff.
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
