formatVersion: 1
title: Each channel is confirmed with a count
requirements: [RED-SUBSCRIBE]
needs: [pubsub]
steps:
  - send: { arguments: [SUBSCRIBE, &news { $text: "kit:{unique}:news" }, &sport { $text: "kit:{unique}:sport" }] }
  - expect: { array: [{ bulk: subscribe }, { bulk: *news }, { integer: 1 }] }
  - expect: { array: [{ bulk: subscribe }, { bulk: *sport }, { integer: 2 }] }
  - send: { arguments: [SUBSCRIBE, *news] }
  - expect: { array: [{ bulk: subscribe }, { bulk: *news }, { integer: 2 }] }
  - send: { arguments: [UNSUBSCRIBE, *news] }
  - expect: { array: [{ bulk: unsubscribe }, { bulk: *news }, { integer: 1 }] }
  - send: { arguments: [UNSUBSCRIBE] }
  - expect: { array: [{ bulk: unsubscribe }, { bulk: *sport }, { integer: 0 }] }
