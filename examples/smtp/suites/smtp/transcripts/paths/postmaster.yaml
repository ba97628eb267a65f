formatVersion: 1
title: Postmaster needs no domain
requirements: [SMTP-POSTMASTER]
needs: [mail]
assumes: [SMTP-RCPT]
state: mail
steps:
  - sendText: RCPT TO:<Postmaster>
  - { expect: { $schema: accepted }, skipOn: { $schema: policy } }
  - sendText: RCPT TO:<pOSTMASTER>
  - { expect: { $schema: accepted }, skipOn: { $schema: policy } }
