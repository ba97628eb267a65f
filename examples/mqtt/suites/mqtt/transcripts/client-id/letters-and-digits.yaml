formatVersion: 1
title: Identifiers of 23 letters and digits are accepted, whichever these are
requirements: [MQTT-3.1.3-5]
state: new
steps:
  - { on: a, send: { $like: connect, clientId: { $text: "01234567890{unique}" } } }
  - { on: a, steps: &accepted [{ expect: { $schema: accepted } }, { close: fin }] }
  - { on: b, send: { $like: connect, clientId: { $text: "abcdefghijk{unique}" } } }
  - { on: b, steps: *accepted }
  - { on: c, send: { $like: connect, clientId: { $text: "lmnopqrstuv{unique}" } } }
  - { on: c, steps: *accepted }
  - { on: d, send: { $like: connect, clientId: { $text: "wxyzABCDEFG{unique}" } } }
  - { on: d, steps: *accepted }
  - { on: e, send: { $like: connect, clientId: { $text: "HIJKLMNOPQR{unique}" } } }
  - { on: e, steps: *accepted }
  - { on: f, send: { $like: connect, clientId: { $text: "STUVWXYZkit{unique}" } } }
  - { on: f, steps: *accepted }
