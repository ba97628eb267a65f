formatVersion: 1
title: A line that is no text is an unknown command like any other
requirements: [RED-UNKNOWN]
assumes: [RED-INLINE]
steps:
  - send: { inline: "\xff\xfe\xc3(\x80" }
  - { expect: { error: { $any: true } }, or: [close] }
