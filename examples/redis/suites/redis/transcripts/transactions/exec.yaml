formatVersion: 1
title: Queued commands run at EXEC, and not before
requirements: [RED-EXEC, RED-MULTI]
needs: [transactions]
assumes: [RED-CORE]
steps:
  - send: { arguments: [MULTI] }
  - { expect: { simple: OK }, requirement: RED-MULTI }
  - send: { arguments: [SET, &a { $text: "kit:{unique}:a" }, one] }
  - { expect: { simple: QUEUED }, requirement: RED-MULTI }
  - send: { arguments: [GET, *a] }
  - { expect: { simple: QUEUED }, requirement: RED-MULTI }
  - { on: other, send: { arguments: [GET, *a] } }
  - { on: other, expect: { nullBulk: true }, requirement: RED-MULTI }
  - send: { arguments: [DEL, *a] }
  - { expect: { simple: QUEUED }, requirement: RED-MULTI }
  - send: { arguments: [SET, *a, two] }
  - { expect: { simple: QUEUED }, requirement: RED-MULTI }
  - send: { arguments: [EXEC] }
  - expect: { array: [{ simple: OK }, { bulk: one }, { integer: 1 }, { simple: OK }] }
  - { on: other, send: { arguments: [GET, *a] } }
  - { on: other, expect: { bulk: two } }
  - send: { arguments: [MULTI] }
  - expect: { simple: OK }
  - send: { arguments: [EXEC] }
  - expect: { array: [] }
cleanup:
  - send: { arguments: [DEL, *a] }
  - expect: { $any: true }
