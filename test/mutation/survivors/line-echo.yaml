# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: free
    reason: It changes the last line before a close, past a limit beyond the spec's. The protocol has no error.
    mutants:
      - 'answer.ts ERROR_PREFIX | ''Error: '' → ""'
      - answer.ts refuse | ERROR_PREFIX + message → ERROR_PREFIX - message
      - answer.ts refuse | { connection.close(); return ERROR_PREFIX + message; } → {}
