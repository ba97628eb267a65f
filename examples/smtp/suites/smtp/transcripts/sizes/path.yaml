formatVersion: 1
title: A path of 256 bytes
requirements: [SMTP-SIZE-PATH]
needs: [mail]
assumes: [SMTP-MAIL, SMTP-RSET, SMTP-RSET-CLEARS]
steps:
  - sendText: MAIL FROM:<aaaa@aaaa.example.org>
    note: A site that takes the short one has only the length to object to.
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - sendText: RSET
  - expect: { code: 250 }
  - send:
      {
        verb: MAIL,
        path: { $calc: "repeat('a', 50) + '@' + repeat(repeat('a', 63) + '.', 3) + 'example.org'" },
        parameters: [],
      }
  - { expect: { code: 250 }, skipOn: { $schema: transient } }
