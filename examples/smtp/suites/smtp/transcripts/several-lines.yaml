formatVersion: 1
title: The replies that are likely to have several lines are well-formed
requirements: [SMTP-REPLY-CODE, SMTP-REPLY-TEXT, SMTP-REPLY-LENGTH]
steps:
  - send: { verb: EHLO, domain: { $calc: options.domain } }
  - { expect: { $any: true }, note: The manifest's everyReply judges it. }
  - sendText: HELP
  - expect: { $any: true }
