formatVersion: 1
title: An empty identifier cannot have a lasting session
requirements: [MQTT-3.1.3-8]
state: new
steps:
  - send: { $like: connect, clientId: "", cleanSession: false }
  - expect: { type: 2, returnCode: 2 }
  - expectClose: true
