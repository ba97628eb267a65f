formatVersion: 1
title: Pings around a voiding request, after register
requirements: [RPR-PING, RPR-VOID]
steps:
  - send: { type: ping, id: 1, data: {} }
  - expect: { type: response, data: { id: 1, status: 200, pong: true } }
  - send: { type: kit.notice, data: { text: hi } }
  - pause: 5
  - expectSilence: true
    requirement: RPR-VOID
  - send: { type: ping, id: 2 }
  - expect: { type: response, data: { id: 2, status: 200, pong: true } }
