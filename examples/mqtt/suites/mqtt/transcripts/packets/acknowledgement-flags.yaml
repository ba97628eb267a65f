formatVersion: 1
title: A PUBACK, a PUBREC and a PUBCOMP with flags end the connection
requirements: [MQTT-2.2.2-2]
steps:
  - note: A broker that reads on shows it at once, by its answer to the UNSUBSCRIBE behind each.
    on: puback
    steps: [{ sendHex: 42 02 0001  a2 09 0002 0005 6b69742f71 }, { expectClose: true }]
  - { on: pubrec, steps: [{ sendHex: 52 02 0001  a2 09 0002 0005 6b69742f71 }, { expectClose: true }] }
  - { on: pubcomp, steps: [{ sendHex: 72 02 0001  a2 09 0002 0005 6b69742f71 }, { expectClose: true }] }
