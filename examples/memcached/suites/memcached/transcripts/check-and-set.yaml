formatVersion: 1
title: A token is good for one write
requirements: [MC-CAS]
steps:
  - send: { command: set, key: "kit:seat", flags: 0, exptime: 0, data: free }
  - expect: STORED
    requirement: MC-SET
  - send: { command: gets, keys: ["kit:seat"] }
  - expect: [{ token: { $capture: token } }]
    requirement: MC-GETS
  - send: { command: cas, key: "kit:seat", flags: 0, exptime: 0, data: first, token: { $var: token } }
  - expect: STORED
  - send: { command: cas, key: "kit:seat", flags: 0, exptime: 0, data: second, token: { $var: token } }
  - expect: EXISTS
