formatVersion: 1
title: Any other identifier is accepted, or refused with a return code
requirements: [MQTT-3.1.3-9]
state: new
steps:
  - { on: long, send: { $like: connect, clientId: { $text: "kit{unique}{unique}{unique}{unique}{unique}{unique}" } } }
  - on: long
    note: Return code 5 is for a broker whose accounts are bound to identifiers.
    steps: &answered [{ expect: { type: 2, returnCode: { $oneOf: [0, 2, 5] } } }, { close: fin }]
  - { on: signs, send: { $like: connect, clientId: { $text: "kit é.{unique}" } } }
  - { on: signs, steps: *answered }
  - { on: empty, send: { $like: connect, clientId: "" } }
  - { on: empty, steps: *answered }
