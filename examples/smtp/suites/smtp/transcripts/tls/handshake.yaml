formatVersion: 1
title: STARTTLS leads to a new session inside TLS
requirements: [SMTP-TLS, SMTP-TLS-ONCE]
needs: [starttls]
state: new
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: STARTTLS
  - { expect: { code: 220 }, skipOn: { $schema: policy } }
  - startTls: true
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { $not: { $schema: lists-starttls } }, requirement: SMTP-TLS-ONCE }
