formatVersion: 1
title: A will topic that is not UTF-8 is rejected
requirements: [MQTT-3.1.3-10]
state: new
steps:
  - sendHex: 10 1e 0004 4d515454 04 06 003c 0008 6b6974666c616773 0005 6b69742fff 0001 78
    note: The will topic is "kit/" and the byte ff.
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
