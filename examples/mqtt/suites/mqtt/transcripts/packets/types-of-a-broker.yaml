formatVersion: 1
title: A CONNACK, a SUBACK, an UNSUBACK and a PINGRESP from a client end the connection
requirements: [MQTT-4.8.0-1]
steps:
  - note: A broker that reads on shows it at once, by its answer to the UNSUBSCRIBE behind each.
    on: connack
    steps:
      [{ sendAll: [{ type: 2, sessionPresent: false, returnCode: 0 }, { $like: unsubscribe }] }, { expectClose: true }]
  - on: suback
    steps: [{ sendAll: [{ type: 9, packetId: 1, returnCodes: [0] }, { $like: unsubscribe }] }, { expectClose: true }]
  - { on: unsuback, steps: [{ sendAll: [{ type: 11, packetId: 1 }, { $like: unsubscribe }] }, { expectClose: true }] }
  - { on: pingresp, steps: [{ sendAll: [{ type: 13 }, { $like: unsubscribe }] }, { expectClose: true }] }
