formatVersion: 1
title: A path may begin with a route
requirements: [SMTP-SOURCE-ROUTE]
needs: [mail]
assumes: [SMTP-MAIL]
steps:
  - send: { verb: MAIL, path: { $text: "@a.example.org,@b.example.org:{options.sender}" }, parameters: [] }
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
