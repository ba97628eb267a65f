formatVersion: 1
title: DATA takes no argument
requirements: [SMTP-NO-ARGUMENT]
needs: [data]
state: recipients
steps:
  - sendText: DATA now
  - expect: { $schema: refusal }
