formatVersion: 1
title: A wrong password lets nobody in
requirements: [RED-AUTH-WRONG]
onlyWith: { password: true }
bare: true
assumes: [RED-AUTH-FIRST]
steps:
  - send: { arguments: [AUTH, ""] }
  - expect: { error: { $any: true } }
  - send: { arguments: [AUTH, { $text: "{options.password}x" }] }
  - expect: { error: { $any: true } }
  - send: { arguments: [AUTH, { $text: "kit-{unique}" }] }
  - expect: { error: { $any: true } }
  - send: { arguments: [GET, &a { $text: "kit:{unique}:a" }] }
  - expect: { error: { $prefix: NOAUTH } }
