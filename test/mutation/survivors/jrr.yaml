# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: same
    reason: What does not decode is still ignored.
    mutants:
      - wire.ts replaced | { throw new WireError(reasonOf(error)); } → {}
  - kind: free
    reason: It changes what is sent for bad input, or past a limit beyond the spec's. The protocol has no error for either.
    mutants:
      - answer.ts NO_CALL | -1 → +1
      - answer.ts refuse | '' → "Stryker was here!"
      - answer.ts refuse | '' → "Stryker was here!" (2)
      - answer.ts refuse | '?' → ""
      - answer.ts refuse | 'broken-frame' → ""
      - answer.ts refuse | 'limit' → ""
      - answer.ts refuse | /[|#$\r\n]/g → /[^|#$\r\n]/g
      - answer.ts refuse | kind === 'broken-frame' → false
      - answer.ts refuse | kind === 'broken-frame' → kind !== 'broken-frame'
      - answer.ts refuse | kind === 'limit' || kind === 'broken-frame' → false
      - answer.ts refuse | kind === 'limit' || kind === 'broken-frame' → kind === 'limit' && kind === 'broken-frame'
      - answer.ts refuse | kind === 'limit' || kind === 'broken-frame' → true
      - answer.ts refuse | kind === 'limit' → false
      - answer.ts refuse | kind === 'limit' → kind !== 'limit'
      - answer.ts refuse | request === undefined → false
      - answer.ts refuse | request === undefined → request !== undefined
      - "answer.ts refuse | { const value = message.replaceAll(/[|#$… method: '', value }; } → {}"
      - answer.ts refuse | { if (kind === 'limit' || kind === 'brok…nal server error' }); } → {}
      - "answer.ts refuse | { number: NO_CALL, client: '', code: FAI…DE, method: '', value } → {}"
  - kind: free
    reason: Responses may come in any order, so also in that of the requests.
    mutants:
      - server.ts serve | true → false
  - kind: library
    reason: It concerns an application's own workers and text forms.
    mutants:
      - answer.ts FAILURE_CODE | -1 → +1
      - answer.ts answerWith | (later) => respond(call, later) → () => undefined
      - answer.ts refuse | 'Internal server error' → ""
      - answer.ts refuse | request === undefined → true
      - "answer.ts refuse | { code: FAILURE_CODE, value: 'Internal server error' } → {}"
      - answer.ts respond | typeof outcome === 'string' → true
      - wire.ts replaced | (message) => text.encode(build(message as Message)) → () => undefined
