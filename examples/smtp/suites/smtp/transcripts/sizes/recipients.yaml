formatVersion: 1
title: A hundred recipients
requirements: [SMTP-SIZE-RECIPIENTS]
needs: [rcpt]
state: recipients
steps:
  - times: 99
    steps:
      - send: { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
      - expect: { $schema: accepted }
        skipOn: { $schema: policy, code: { $not: { $oneOf: [452, 552] } } }
        note: These two codes mean too many recipients.
