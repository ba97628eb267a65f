formatVersion: 1
title: KEYS finds keys by a pattern
requirements: [RED-KEYS]
assumes: [RED-CORE]
steps:
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - expect: { simple: OK }
  - send: { arguments: [SET, &b { $text: "kit:{unique}:b" }, two] }
  - expect: { simple: OK }
  - send: { arguments: [KEYS, { $text: "kit:{unique}:*" }] }
  - {
      expect: { array: { $length: 2, $allOf: [{ $contains: { bulk: *a } }, { $contains: { bulk: *b } }] } },
      skipOn: { $schema: unknown },
    }
  - send: { arguments: [KEYS, { $text: "kit:{unique}:[^a]" }] }
  - expect: { array: [{ bulk: *b }] }
  - send: { arguments: [KEYS, { $text: "kit:{unique}:??" }] }
  - expect: { array: [] }
cleanup:
  - send: { arguments: [DEL, *a, *b] }
  - expect: { $any: true }
