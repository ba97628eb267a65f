formatVersion: 1
title: A DUP flag at QoS 0 ends the connection
requirements: [MQTT-3.3.1-2]
steps:
  - sendAll: [{ $like: publish-0, dup: true }, { $like: publish-1 }]
    note: A broker that reads on shows it at once, by its PUBACK for the second message.
  - expectClose: true
