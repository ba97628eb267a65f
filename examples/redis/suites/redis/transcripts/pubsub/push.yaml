formatVersion: 1
title: In RESP3 messages are pushes, beside the usual replies
requirements: [RED-PUSH]
needs: [pubsub, resp3]
assumes: [RED-SUBSCRIBE, RED-PUBLISH, RED-HELLO]
steps:
  - send: { arguments: [HELLO, "3"] }
  - expect: { $any: true }
  - send: { arguments: [SUBSCRIBE, &news { $text: "kit:{unique}:news" }] }
  - expectPush: { push: [{ bulk: subscribe }, { bulk: *news }, { integer: 1 }] }
  - send: { arguments: [ECHO, served] }
  - expect: { bulk: served }
  - { on: other, send: { arguments: [PUBLISH, *news, first] } }
  - { on: other, expect: { integer: 1 } }
  - expectPush: { push: [{ bulk: message }, { bulk: *news }, { bulk: first }] }
  - send: { arguments: [PING] }
  - expect: { simple: PONG }
