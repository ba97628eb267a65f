formatVersion: 1
title: A dot ends the message, and with it the transaction
requirements: [SMTP-END, SMTP-END-CLEARS]
onlyWith: { recipient: true }
needs: [data]
assumes: [SMTP-RCPT-ORDER, SMTP-DATA-ORDER]
state: data
steps:
  - sendRaw:
      $text: "From: <{options.sender}>\r\nDate: Mon, 1 Jan 2024 00:00:00 +0000\r\nSubject: Conformance test\r\n\r\n"
  - sendRaw: "A plain message\r\n.\r\n"
  - expect: { $oneOf: [{ code: 250 }, { $schema: policy }] }
  - requirement: SMTP-END-CLEARS
    steps:
      - send: { verb: RCPT, path: { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
      - expect: { $schema: refusal }
      - sendText: DATA
      - expect: { $schema: refusal }
      - send: { verb: MAIL, path: { $calc: options.sender }, parameters: [] }
      - { expect: { code: 250 }, skipOn: { $schema: policy } }
      - sendText: DATA
      - { expect: { $schema: refusal }, or: [close] }
