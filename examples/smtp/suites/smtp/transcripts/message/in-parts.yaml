formatVersion: 1
title: The end of the data does not depend on where reads end
requirements: [COM-SPLIT]
onlyWith: { recipient: true }
needs: [data]
assumes: [SMTP-END, SMTP-DOTS, SMTP-QUIT]
state: data
steps:
  - sendRaw:
      $text: "From: <{options.sender}>\r\nDate: Mon, 1 Jan 2024 00:00:00 +0000\r\nSubject: Conformance test of parts\r\n\r\n"
  - sendRaw: "A full stop"
  - pause: 20
  - sendRaw: ".\r\n"
  - pause: 20
  - sendRaw: "."
  - pause: 20
  - sendRaw: ".\r\nNOOP\r"
  - pause: 20
  - sendRaw: "\n"
  - pause: 20
  - sendRaw: "."
  - pause: 20
  - sendRaw: "\r"
  - pause: 20
  - sendRaw: "\n"
  - expect: { $oneOf: [{ code: 250 }, { $schema: policy }] }
  - { sendText: QUIT, note: A server that has ended the data early still owes replies to the rest. }
  - expect: { code: 221 }
