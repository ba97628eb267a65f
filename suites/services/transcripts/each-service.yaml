formatVersion: 1
title: The four services that keep no state
requirements: [SVC-ECHO, SVC-ADD, SVC-ADDMANY, SVC-COUNT-LENGTH, SVC-COUNT-FIND]
needs: [echo, add, addmany, charcount]
steps:
  - send: { type: echo, data: hello }
  - expect: { type: echo, ok: true, echo: { $oneOf: [hello, "Here is your echo: hello"] } }
  - send: { type: add, num1: "3", num2: "4" }
  - expect: { type: add, ok: true, result: 7 }
    requirement: SVC-ADD
  - send: { type: addmany, nums: ["1", "2", "-5"] }
  - expect: { type: addmany, ok: true, result: -2 }
    requirement: SVC-ADDMANY
  - send: { type: charcount, findchar: false, count: sally }
  - expect: { type: charcount, ok: true, result: 5 }
    requirement: SVC-COUNT-LENGTH
  - send: { type: charcount, findchar: true, find: l, count: sally }
  - expect: { type: charcount, ok: true, result: 2 }
    requirement: SVC-COUNT-FIND
