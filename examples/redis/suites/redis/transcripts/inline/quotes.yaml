formatVersion: 1
title: Quotes keep an argument together
requirements: [RED-INLINE-QUOTES]
assumes: [RED-INLINE]
steps:
  - sendRaw: "ECHO \"two words\\n\\x41\"\r\n"
  - expect: { bulk: "two words\nA" }
