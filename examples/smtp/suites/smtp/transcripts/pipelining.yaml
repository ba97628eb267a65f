formatVersion: 1
title: Commands in one write are answered in their order
requirements: [SMTP-PIPELINING]
needs: [pipelining, mail]
assumes: [SMTP-MAIL, SMTP-RSET, SMTP-RSET-CLEARS, SMTP-QUIT]
steps:
  - sendAll:
      - &mail { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
      - { verb: RSET }
      - *mail
      - { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
      - { verb: QUIT }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - expect: { code: 250 }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - expect: { $any: true }
  - expect: { code: 221 }
