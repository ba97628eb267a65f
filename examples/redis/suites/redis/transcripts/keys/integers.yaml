formatVersion: 1
title: A counter is exact up to both ends of 64 bits
requirements: [RED-INTEGER]
assumes: [RED-CORE]
steps:
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, "9007199254740992"] }
  - expect: { simple: OK }
  - send: { arguments: [INCR, *a] }
  - { expect: { integer: 9007199254740993 }, skipOn: { $schema: unknown } }
  - send: { arguments: [SET, *a, "9223372036854775806"] }
  - expect: { simple: OK }
  - send: { arguments: [INCR, *a] }
  - expect: { integer: 9223372036854775807 }
  - send: { arguments: [INCR, *a] }
  - expect: { error: { $prefix: ERR } }
  - send: { arguments: [GET, *a] }
  - expect: { bulk: "9223372036854775807" }
  - send: { arguments: [SET, *a, "-9223372036854775808"] }
  - expect: { simple: OK }
  - send: { arguments: [INCR, *a] }
  - expect: { integer: -9223372036854775807 }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
