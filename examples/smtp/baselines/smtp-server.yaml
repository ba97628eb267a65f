# smtp-server 3.21.7, with or without STARTTLS and --option recipient.
formatVersion: 2
known:
  - check: transcripts/lines/command-lf
    protocol: smtp
    requirement: SMTP-LINE-END
    defect: a reply that is wrong at /code
    reason: smtp-server reads a command up to the next LF.
    edges:
      bf89b174: the bytes NOOP\n
  - check: transcripts/commands/data-argument
    protocol: smtp
    requirement: SMTP-NO-ARGUMENT
    defect: a reply that is wrong at /code
    reason: smtp-server does not look for an argument of DATA.
    edges:
      bf89b174: '(in the state recipients, after mail, rcpt)\nDATA now'
  - check: transcripts/commands/quit-argument
    protocol: smtp
    requirement: SMTP-NO-ARGUMENT
    defect: a reply that is wrong at /code
    reason: smtp-server does not look for an argument of QUIT.
    edges:
      bf89b174: QUIT now
  - check: transcripts/commands/rset-argument
    protocol: smtp
    requirement: SMTP-NO-ARGUMENT
    defect: a reply that is wrong at /code
    reason: smtp-server does not look for an argument of RSET.
    edges:
      bf89b174: RSET now
  - check: transcripts/sizes/path
    protocol: smtp
    requirement: SMTP-SIZE-PATH
    defect: "answer 3 to mail: an error that is not the answer due"
    reason: smtp-server takes an address of 253 bytes at most, and the longest path holds one of 254.
    edges:
      bf89b174: 'MAIL FROM:<aaaa@aaaa.example.org>\nRSET\n{"verb":"MAIL","path":"aaaaaaaaaaaaaaa…'
