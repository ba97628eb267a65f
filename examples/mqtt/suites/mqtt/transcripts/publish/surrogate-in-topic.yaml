formatVersion: 1
title: A topic with half a surrogate pair ends the connection
requirements: [MQTT-1.5.3-1]
steps:
  - { sendHex: 32 0b 0007 6b69742f eda080 0001, note: The topic is "kit/" and U+D800. }
  - expectClose: true
