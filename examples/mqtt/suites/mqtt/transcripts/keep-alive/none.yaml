formatVersion: 1
title: A keep-alive of 0 sets no limit
requirements: [COM-KEEP-OPEN]
state: new
waits: true
steps:
  - send: { $like: connect, keepAlive: 0 }
  - { expect: { $schema: accepted }, skipOn: { $schema: refused } }
  - pause: 200
  - expectSilence: true
