formatVersion: 1
title: A SUBACK has a return code for each filter, in their order, and grants no more than was asked for
requirements: [MQTT-3.8.4-5, MQTT-3.9.3-1, MQTT-3.9.3-2]
steps:
  - send: { $like: subscribe, subscriptions: [{ filter: "+/quiet/kit/#", qos: 2 }] }
    note: This filter is the likeliest to be refused.
  - expect: { type: 9, returnCodes: { $not: { $contains: { $not: { $oneOf: [0, 1, 2, 0x80] } } } } }
    requirement: MQTT-3.9.3-2
  - send: { $like: subscribe, subscriptions: [&at-0 { filter: kit/quiet/a, qos: 0 }] }
  - expect: { type: 9, returnCodes: [&up-to-0 { $oneOf: [0, 0x80] }] }
  - send: { $like: subscribe, subscriptions: [&at-1 { filter: kit/quiet/b, qos: 1 }] }
  - expect: { type: 9, returnCodes: [&up-to-1 { $oneOf: [0, 1, 0x80] }] }
  - send: &several { $like: subscribe, subscriptions: [*at-1, { filter: kit/quiet/c, qos: 2 }, *at-0] }
  - expect: { type: 9, returnCodes: { $length: 3 } }
  - send: *several
  - { expect: { type: 9, returnCodes: [*up-to-1, { $any: true }, *up-to-0] }, requirement: MQTT-3.9.3-1 }
