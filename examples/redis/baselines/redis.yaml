# Debian's Redis 7.0.15.
formatVersion: 2
known:
  - check: transcripts/inline/nul
    protocol: redis
    requirement: COM-NOT-DEAF
    defect: no reply
    reason: It looks for the end of a line with strchr, which stops at the NUL, and so waits for ever.
    edges:
      bf89b174: the bytes ECHO a\x00b\r\nPING\r\n
