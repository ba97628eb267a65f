formatVersion: 1
title: A user whom the broker does not know gets a return code of this version, or a close
requirements: [MQTT-3.2.2-6]
state: new
steps:
  - send: { $like: connect, userName: { $text: "kit{unique}" }, password: kit }
  - { expect: { type: 2, returnCode: { $max: 5 } }, or: [close] }
