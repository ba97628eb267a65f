formatVersion: 1
title: A client need not wait for the CONNACK
requirements: [COM-JOINED]
state: new
steps:
  - sendAll: [{ $like: connect }, { $like: ping }]
  - expect: { $schema: accepted }
  - expect: { $schema: pingresp }
