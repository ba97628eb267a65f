formatVersion: 1
title: QUIT takes no argument
requirements: [SMTP-NO-ARGUMENT]
steps:
  - sendText: QUIT now
  - expect: { $schema: refusal }
