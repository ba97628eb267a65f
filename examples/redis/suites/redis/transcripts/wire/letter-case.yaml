formatVersion: 1
title: Names and options are read in any letter case
requirements: [RED-CASE]
assumes: [RED-CORE]
steps:
  - send: { arguments: [ping] }
  - expect: { simple: PONG }
  - send: { arguments: [sEt, &a { $text: "kit:{unique}:a" }, one, nx] }
  - expect: { simple: OK }
  - send: { arguments: [Set, *a, two, Nx] }
  - expect: { nullBulk: true }
  - send: { arguments: [get, *a] }
  - expect: { bulk: one }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
