formatVersion: 1
title: A whole conversation
requirements: [LIN-ECHO, LIN-GREETING, LIN-QUIT]
bare: true
steps:
  - expect: Welcome
    requirement: LIN-GREETING
  - send: hello
  - expect: "You said: hello"
  - send: quit
  - expect: "You said: quit"
    requirement: LIN-QUIT
  - expect: Goodbye!
    requirement: LIN-QUIT
  - expectClose: true
    requirement: LIN-QUIT
