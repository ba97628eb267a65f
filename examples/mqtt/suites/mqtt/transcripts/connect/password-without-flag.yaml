formatVersion: 1
title: A password without its flag is rejected
requirements: [MQTT-3.1.2-20]
state: new
steps:
  - sendHex: 10 1c 0004 4d515454 04 82 003c 0008 6b6974666c616773 0003 6b6974 0001 78
    note: The string "x" follows the user name "kit".
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
