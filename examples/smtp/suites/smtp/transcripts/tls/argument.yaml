formatVersion: 1
title: STARTTLS takes no argument
requirements: [SMTP-TLS-NO-ARGUMENT]
needs: [starttls]
state: new
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: STARTTLS now
  - expect: { $schema: refusal }
