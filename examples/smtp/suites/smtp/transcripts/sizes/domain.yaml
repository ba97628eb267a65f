formatVersion: 1
title: The longest domain that the DNS allows
requirements: [SMTP-SIZE-DOMAIN]
state: new
steps:
  - sendText: EHLO aaaa.example.org
    note: A site that takes the short one has only the length to object to.
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }
  - send: { verb: EHLO, domain: { $calc: "repeat(repeat('a', 63) + '.', 3) + repeat('a', 49) + '.example.org'" } }
  - { expect: { code: 250 }, skipOn: { $schema: transient } }
