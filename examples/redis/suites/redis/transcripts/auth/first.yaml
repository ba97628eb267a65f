formatVersion: 1
title: Nothing is served before AUTH, even once another connection is in
requirements: [RED-AUTH-FIRST, RED-AUTH]
onlyWith: { password: true }
bare: true
steps:
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - expect: { error: { $prefix: NOAUTH } }
  - { on: other, send: { arguments: [AUTH, { $calc: options.password }] } }
  - { on: other, expect: { simple: OK }, requirement: RED-AUTH }
  - { on: other, send: { arguments: [GET, *a] } }
  - { on: other, expect: { nullBulk: true }, requirement: RED-AUTH }
  - send: { arguments: [GET, *a] }
  - expect: { error: { $prefix: NOAUTH } }
  - send: { arguments: [AUTH, { $calc: options.password }] }
  - { expect: { simple: OK }, requirement: RED-AUTH }
  - send: { arguments: [GET, *a] }
  - { expect: { nullBulk: true }, requirement: RED-AUTH }
