formatVersion: 1
title: A pattern gets the channels that fit it
requirements: [RED-PSUBSCRIBE]
needs: [pubsub, patterns]
assumes: [RED-SUBSCRIBE, RED-PUBLISH]
steps:
  - { on: one, send: { arguments: [PSUBSCRIBE, &pattern { $text: "kit:{unique}:n*" }] } }
  - { on: one, expect: { array: [{ bulk: psubscribe }, { bulk: *pattern }, { integer: 1 }] } }
  - send: { arguments: [PUBLISH, &sport { $text: "kit:{unique}:sport" }, other] }
  - expect: { integer: 0 }
  - send: { arguments: [PUBLISH, &news { $text: "kit:{unique}:news" }, first] }
  - expect: { integer: 1 }
  - { on: one, expect: { array: [{ bulk: pmessage }, { bulk: *pattern }, { bulk: *news }, { bulk: first }] } }
  - { on: one, send: { arguments: [PUNSUBSCRIBE, *pattern] } }
  - { on: one, expect: { array: [{ bulk: punsubscribe }, { bulk: *pattern }, { integer: 0 }] } }
  - send: { arguments: [PUBLISH, *news, last] }
  - expect: { integer: 0 }
