formatVersion: 1
title: A command of 512 bytes
requirements: [SMTP-SIZE-COMMAND]
assumes: [SMTP-QUIT]
steps:
  - sendText: NOOP aaaa
    note: A site that takes the short one has only the length to object to.
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - send: { verb: NOOP, text: { $calc: "repeat('a', 505)" } }
  - expect: { code: 250 }
  - { sendText: QUIT, note: A server that has cut the line in two still owes a reply. }
  - expect: { code: 221 }
