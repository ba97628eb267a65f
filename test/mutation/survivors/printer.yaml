# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: wording
    reason: The description of a failure is free.
    mutants:
      - answer.ts answerWith | `Document type ${documentType} is not defined` → ``
      - answer.ts answerWith | `Quality ${quality} is not defined` → ``
  - kind: free
    reason: The limit falls to 2 MiB, and the spec asks for 1 MiB.
    mutants:
      - "server.ts serve | { maxMessageBytes: MAX_JOB_BYTES } → {}"
  - kind: library
    reason: It concerns an application's own printer.
    mutants:
      - answer.ts PrinterError | 'PrinterError' → ""
      - answer.ts PrinterError | false → true
      - "answer.ts PrinterError | { success: false, description, pagesPrinted } → {}"
      - answer.ts answerWith | error instanceof PrinterError → false
  - kind: library
    reason: It changes the spool folder or what is stored there, which no reply shows.
    mutants:
      - answer.ts answerWith | 'latin1' → ""
      - server.ts serve | !options.print → false
      - server.ts serve | !options.print → options.print
      - server.ts serve | !options.print → true
      - server.ts serve | 'printer' → ""
