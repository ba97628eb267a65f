formatVersion: 1
title: A key is gone once its time is over
requirements: [RED-EXPIRY]
assumes: [RED-CORE]
steps:
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &b { $text: "kit:{unique}:b" }, two] }
  - expect: { simple: OK }
  - send: { arguments: [PEXPIRE, *b, "100000"] }
  - { expect: { integer: 1 }, skipOn: { $schema: unknown } }
  - send: { arguments: [TTL, *b] }
  - { expect: { integer: { $min: 80, $max: 100 } }, skipOn: { $schema: unknown } }
  - send: { arguments: [PEXPIRE, *a, "20"] }
  - expect: { integer: 1 }
  - { pause: 60 }
  - send: { arguments: [GET, *a] }
  - expect: { nullBulk: true }
  - send: { arguments: [TTL, *a] }
  - expect: { integer: -2 }
  - send: { arguments: [DEL, *a] }
  - expect: { integer: 0 }
  - send: { arguments: [GET, *b] }
  - expect: { bulk: two }
cleanup:
  - send: { arguments: [DEL, *a, *b] }
  - expect: { $any: true }
