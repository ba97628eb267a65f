formatVersion: 1
title: An echo, and a request that the server does not know
requirements: [ SHO-ECHO, SHO-UNKNOWN ]
steps:
  - send: { type: echo, text: hello }
  - expect: { text: hello }
  - send: { type: dance, text: hello }
  - expect: { error: unknown }
    requirement: SHO-UNKNOWN
