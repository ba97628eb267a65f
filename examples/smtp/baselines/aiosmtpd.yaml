# aiosmtpd 1.4.3, with or without STARTTLS and --option recipient.
formatVersion: 2
known:
  - check: transcripts/lines/command-lf
    protocol: smtp
    requirement: SMTP-LINE-END
    defect: a reply that is wrong at /code
    reason: aiosmtpd reads a command up to the next LF.
    edges:
      bf89b174: the bytes NOOP\n
