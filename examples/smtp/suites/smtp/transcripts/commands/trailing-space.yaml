formatVersion: 1
title: A command may end in spaces
requirements: [SMTP-TRAILING-SPACE]
assumes: [SMTP-RSET, SMTP-QUIT]
steps:
  - sendText: "NOOP "
  - expect: { code: 250 }
  - sendText: "RSET  "
  - { expect: { code: 250 }, skipOn: { $schema: policy } }
  - sendText: "QUIT "
  - expect: { code: 221 }
