formatVersion: 1
title: NOOP ignores its argument
requirements: [SMTP-NOOP-ARGUMENT]
steps:
  - sendText: NOOP kit
  - expect: { code: 250 }
