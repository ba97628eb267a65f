formatVersion: 1
title: RSET takes no argument
requirements: [SMTP-NO-ARGUMENT]
steps:
  - sendText: RSET now
  - expect: { $schema: refusal }
