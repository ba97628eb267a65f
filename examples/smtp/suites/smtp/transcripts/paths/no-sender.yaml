formatVersion: 1
title: MAIL needs a path
requirements: [SMTP-SYNTAX]
needs: [mail]
steps:
  - sendText: "MAIL FROM:"
  - { expect: { code: { $min: 500 } }, skipOn: { $schema: transient } }
