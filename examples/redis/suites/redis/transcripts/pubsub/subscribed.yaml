formatVersion: 1
title: A subscribed connection is in a mode of its own
requirements: [RED-SUBSCRIBED]
needs: [pubsub]
assumes: [RED-SUBSCRIBE]
steps:
  - send: { arguments: [SUBSCRIBE, &news { $text: "kit:{unique}:news" }] }
  - expect: { array: [{ bulk: subscribe }, { bulk: *news }, { integer: 1 }] }
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - expect: { error: { $any: true } }
  - send: { arguments: [PING] }
  - expect: { array: [{ bulk: pong }, { bulk: "" }] }
  - send: { arguments: [UNSUBSCRIBE, *news] }
  - expect: { array: [{ bulk: unsubscribe }, { bulk: *news }, { integer: 0 }] }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
  - send: { arguments: [PING] }
  - expect: { simple: PONG }
