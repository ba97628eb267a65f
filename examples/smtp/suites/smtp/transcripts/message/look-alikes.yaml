formatVersion: 1
title: A message with every look-alike of its end gets one reply
requirements: [SMTP-END-ONLY]
onlyWith: { recipient: true }
needs: [data]
assumes: [SMTP-END, SMTP-QUIT]
state: data
steps:
  - sendRaw:
      $text: "From: <{options.sender}>\r\nDate: Mon, 1 Jan 2024 00:00:00 +0000\r\nSubject: Conformance test of line ends\r\n\r\n"
  - note: The checks lines/* name the look-alike. This one also finds a server that is slower than they wait.
    sendRaw: "Text\n.\nText\n.\r\nText\r\n.\nText\r.\rText\r.\r\nText\r\n.\rNOOP\r\n.\r\n"
  - { expect: { $any: true }, or: [close] }
  - sendText: QUIT
  - { expect: { code: 221 }, or: [close] }
