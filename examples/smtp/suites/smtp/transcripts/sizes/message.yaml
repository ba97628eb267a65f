formatVersion: 1
title: A line of 1,000 bytes, and a message of 64 KiB
requirements: [SMTP-SIZE-LINE, SMTP-SIZE-MESSAGE]
onlyWith: { recipient: true }
needs: [data]
assumes: [SMTP-END]
state: data
steps:
  - &header
    sendRaw:
      $text: "From: <{options.sender}>\r\nDate: Mon, 1 Jan 2024 00:00:00 +0000\r\nSubject: Conformance test of sizes\r\n\r\n"
  - sendRaw: "aaaa\r\n.\r\n"
    note: A site that takes the short one has only the length to object to.
  - { expect: { code: 250 }, skipOn: { $schema: refusal } }

  - &next-message
    steps:
      - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
      - { expect: { code: 250 }, skipOn: { $schema: refusal } }
      - send: { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
      - { expect: { $schema: accepted }, skipOn: { $schema: refusal } }
      - sendText: DATA
      - { expect: { code: 354 }, skipOn: { $schema: refusal } }
  - *header
  - sendRaw: { $calc: "repeat('a', 998) + '\\r\\n..' + repeat('a', 997) + '\\r\\n.\\r\\n'" }
  - { expect: { code: 250 }, skipOn: { $schema: transient } }

  - *next-message
  - *header
  - sendRaw: { $calc: "repeat(repeat('a', 78) + '\\r\\n', 813)" }
  - sendRaw: { $calc: "repeat('a', 408 - length(options.sender)) + '\\r\\n.\\r\\n'" }
    note: With the header, this line makes it 65,536 bytes.
  - { expect: { code: 250 }, skipOn: { $schema: transient }, requirement: SMTP-SIZE-MESSAGE }
