formatVersion: 1
title: The reply to HELO lists no extension
requirements: [SMTP-HELO-PLAIN]
state: new
steps:
  - send: { verb: HELO, domain: { $calc: options.domain } }
  - note: Any reply may have several lines, so only well-known keywords count.
    expect:
      $not:
        $oneOf:
          - &keyword
            text:
              $regex: "^(8BITMIME|AUTH|CHUNKING|DSN|ENHANCEDSTATUSCODES|HELP|PIPELINING|SIZE|SMTPUTF8|STARTTLS)( [A-Z0-9-]+)*$"
          - earlier: { $contains: *keyword }
