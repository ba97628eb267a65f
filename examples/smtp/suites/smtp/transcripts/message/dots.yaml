formatVersion: 1
title: Lines with more than a dot do not end the data
requirements: [SMTP-DOTS]
onlyWith: { recipient: true }
needs: [data]
assumes: [SMTP-END, SMTP-QUIT]
state: data
steps:
  - send:
      lines:
        - { $text: "From: <{options.sender}>" }
        - "Date: Mon, 1 Jan 2024 00:00:00 +0000"
        - "Subject: Conformance test of dots"
        - ""
        - .
        - ..
        - ". "
        - " ."
        - .NOOP
        - A full stop.
        - NOOP
  - expect: { $oneOf: [{ code: 250 }, { $schema: policy }] }
  - { sendText: QUIT, note: A server that has ended the data early still owes replies to the rest. }
  - expect: { code: 221 }
