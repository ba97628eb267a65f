formatVersion: 1
title: HELO opens a session as EHLO does
requirements: [SMTP-MAIL]
state: new
assumes: [SMTP-HELO]
steps:
  - send: { verb: HELO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
