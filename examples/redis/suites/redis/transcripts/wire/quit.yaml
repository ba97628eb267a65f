formatVersion: 1
title: QUIT ends the connection
requirements: [RED-QUIT]
steps:
  - send: { arguments: [QUIT] }
  - { expect: { simple: OK }, skipOn: { $schema: unknown } }
  - { expectClose: true }
