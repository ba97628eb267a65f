formatVersion: 1
title: A local part of 64 bytes
requirements: [SMTP-SIZE-LOCAL]
needs: [mail]
assumes: [SMTP-MAIL, SMTP-RSET, SMTP-RSET-CLEARS]
steps:
  - sendText: MAIL FROM:<aaaa@example.org>
    note: A site that takes the short one has only the length to object to.
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - sendText: RSET
  - expect: { code: 250 }
  - send: { verb: MAIL, path: { $calc: "repeat('a', 64) + '@example.org'" }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: transient } }
