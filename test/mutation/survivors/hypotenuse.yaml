# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: wording
    reason: The wording of message is free.
    mutants:
      - answer.ts answerWith | 'A request is a JSON object' → ""
      - answer.ts answerWith | 'operation' → ""
      - "answer.ts answerWith | `Unsupported operation: ${operation}` → ``"
      - "answer.ts badNumber | `Illegal argument type: ${name}` → ``"
      - "answer.ts badNumber | `Missing required argument: ${name}` → ``"
      - answer.ts hypotenuse | 'The result is too large for a double' → ""
      - answer.ts hypotenuse | 'a' → ""
      - answer.ts hypotenuse | 'b' → ""
  - kind: free
    reason: It changes the code after a broken length, or past a limit beyond the spec's. Nothing is asked there.
    mutants:
      - answer.ts refuse | kind === 'malformed' → true
