formatVersion: 1
title: Each line after the first names an extension
requirements: [SMTP-EHLO-LINES]
state: new
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { $schema: extension-lines }, skipOn: { $schema: refusal } }
