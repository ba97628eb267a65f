formatVersion: 1
title: Identifiers that differ only in letter case, or in the 23rd character, have sessions of their own
requirements: [MQTT-3.1.3-2]
state: new
steps:
  - { on: first, send: { $like: connect, clientId: &first { $text: "kit{unique}aaaaaaaa" }, cleanSession: false } }
  - { on: first, expect: { $schema: accepted }, skipOn: { $schema: refused } }
  - { on: second, send: { $like: connect, clientId: &second { $text: "kit{unique}Aaaaaaaa" }, cleanSession: false } }
  - { on: second, expect: { $schema: accepted, sessionPresent: false }, skipOn: { $schema: refused } }
  - { on: third, send: { $like: connect, clientId: &third { $text: "kit{unique}aaaaaaab" }, cleanSession: false } }
  - { on: third, expect: { $schema: accepted, sessionPresent: false }, skipOn: { $schema: refused } }
  - { on: first, expectSilence: true }
cleanup:
  - { on: first, steps: [{ send: { $like: connect, clientId: *first } }, { expect: { $schema: accepted } }] }
  - { on: second, steps: [{ send: { $like: connect, clientId: *second } }, { expect: { $schema: accepted } }] }
  - { on: third, steps: [{ send: { $like: connect, clientId: *third } }, { expect: { $schema: accepted } }] }
