formatVersion: 1
title: A message reaches each subscriber once, and nobody else
requirements: [RED-PUBLISH]
needs: [pubsub]
assumes: [RED-SUBSCRIBE]
steps:
  - send: { arguments: [PUBLISH, &news { $text: "kit:{unique}:news" }, early] }
  - expect: { integer: 0 }
  - { on: one, send: { arguments: [SUBSCRIBE, *news] } }
  - { on: one, expect: { array: [{ bulk: subscribe }, { bulk: *news }, { integer: 1 }] } }
  - { on: two, send: { arguments: [SUBSCRIBE, *news] } }
  - { on: two, expect: { array: [{ bulk: subscribe }, { bulk: *news }, { integer: 1 }] } }
  - send: { arguments: [PUBLISH, &sport { $text: "kit:{unique}:sport" }, other] }
  - expect: { integer: 0 }
  - send: { arguments: [PUBLISH, *news, first] }
  - expect: { integer: 2 }
  - send: { arguments: [PUBLISH, *news, "\0\xff\r\n$-1\r\n"] }
  - expect: { integer: 2 }
  - { on: one, expect: { array: [{ bulk: message }, { bulk: *news }, { bulk: first }] } }
  - { on: one, expect: { array: [{ bulk: message }, { bulk: *news }, { bulk: "\0\xff\r\n$-1\r\n" }] } }
  - { on: two, expect: { array: [{ bulk: message }, { bulk: *news }, { bulk: first }] } }
  - { on: two, expect: { array: [{ bulk: message }, { bulk: *news }, { bulk: "\0\xff\r\n$-1\r\n" }] } }
  - { on: two, send: { arguments: [UNSUBSCRIBE, *news] } }
  - { on: two, expect: { array: [{ bulk: unsubscribe }, { bulk: *news }, { integer: 0 }] } }
  - send: { arguments: [PUBLISH, *news, last] }
  - expect: { integer: 1 }
  - { on: one, expect: { array: [{ bulk: message }, { bulk: *news }, { bulk: last }] } }
  - { on: two, send: { arguments: [ECHO, nothing] } }
  - { on: two, expect: { bulk: nothing } }
