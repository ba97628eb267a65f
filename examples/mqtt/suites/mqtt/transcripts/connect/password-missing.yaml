formatVersion: 1
title: A password flag without a password is rejected
requirements: [MQTT-3.1.2-21]
state: new
steps:
  - sendHex: 10 19 0004 4d515454 04 c2 003c 0008 6b6974666c616773 0003 6b6974
    note: The flags promise a password, and the packet ends behind the user name "kit".
  - { expect: { $schema: refused }, or: [close] }
  - expectClose: true
