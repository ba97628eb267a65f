# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: same
    reason: A guard that another one covers, a needless write of the same bytes, or a name that nothing reads.
    mutants:
      - board-file.ts load | dirty → true
      - board-file.ts load | false → true
      - board-file.ts load | false → true (2)
      - board-file.ts load | whole !== found → true
      - board-format.ts parseBoard | '' → "Stryker was here!"
      - board-format.ts parseBoard | '' → "Stryker was here!" (2)
      - board-format.ts parseLine | { return undefined; } → {}
      - board-format.ts readEntry | typeof value.name !== 'string' → false
      - board-format.ts readEntry | typeof value.story !== 'string' → false
      - fields.ts ServiceFailure | 'ServiceFailure' → ""
  - kind: same
    reason: The board's file has another private format, which the server still reads back.
    mutants:
      - board-format.ts FORMAT | 'storyboard' → ""
      - board-format.ts entryLine | 'hex' → ""
      - board-format.ts entryLine | [index, name, story] → []
      - board-format.ts entryLine | digest.digest('hex').slice(0, 16) → digest.digest('hex')
  - kind: wording
    reason: The request still fails. The spec fixes no message here, or only its beginning.
    mutants:
      - answer.ts answerWith | !isObject(request) → false
      - answer.ts answerWith | 'A request is a JSON object' → ""
      - answer.ts caught | error instanceof ServiceFailure → true
      - answer.ts refuse | kind === 'malformed' → true
      - fields.ts arrayField | 'Array' → ""
      - fields.ts booleanField | 'boolean' → ""
      - fields.ts operand | 'String' → ""
      - fields.ts operand | 'int' → ""
      - fields.ts stringField | 'String' → ""
      - services.ts add | 'num1' → ""
      - services.ts add | 'num2' → ""
      - services.ts addmany | 'nums' → "" (2)
      - services.ts occurrences | 'Field find needs to be one character' → ""
      - storyboard.ts storyboard | 'That name is on the storyboard already' → ""
      - storyboard.ts storyboard | 'The storyboard is too full for this entry' → ""
  - kind: free
    reason: Other spellings of an integer, and integers beyond 32 bits, are free.
    mutants:
      - fields.ts operand | /^-?\d+$/ → /-?\d+$/
      - fields.ts operand | /^-?\d+$/ → /^-?\d+/
      - fields.ts operand | value !== (value | 0) → false
  - kind: free
    reason: An entry whose write a crash cut short was never acknowledged, so it may be dropped.
    mutants:
      - board-format.ts parseBoard | '' → "Stryker was here!" (3)
      - board-format.ts parseBoard | /\0$/ → /\0/
      - board-format.ts parseBoard | lines.pop() ?? '' → lines.pop() && ''
  - kind: library
    reason: The default folder, the log, the release of the folder, or what the operator is told about one that cannot be used.
    mutants:
      - board-file.ts load | `mended the unfinished last write of ${path}` → ``
      - board-file.ts load | { closeSync(file); unlock(); } → {}
      - "board-file.ts openBoard | `Cannot keep the storyboard in ${folder}: ${reasonOf(error)}` → ``"
      - board-file.ts openBoard | error instanceof UsageError → false
      - board-file.ts openBoard | error instanceof UsageError → true
      - board-file.ts openBoard | unlock?.() → unlock()
      - "board-file.ts openBoard | { cause: error } → {}"
      - "board-file.ts openBoard | { unlock?.(); if (error instanceof Usage…`, { cause: error }); } → {}"
      - server.ts serve | 'services' → ""
      - server.ts serve | () => board.close() → () => undefined
  - kind: library
    reason: What happens to a file that something other than the server has changed. The spec asks nothing.
    mutants:
      - board-format.ts parseBoard | !entry → false
      - board-format.ts parseBoard | !isObject(header) || header.format !== FORMAT → !isObject(header) && header.format !== FORMAT
      - board-format.ts parseBoard | !isObject(header) || header.format !== FORMAT → false
      - 'board-format.ts parseBoard | ''is damaged or is no storyboard: it has no header'' → ""'
      - "board-format.ts parseBoard | (why: string): UsageError => new UsageEr… another data folder.`) → () => undefined"
      - board-format.ts parseBoard | /"check":"[0-9a-f]{16}"\}[^\0]/ → /"check":"[0-9a-f]"\}[^\0]/
      - board-format.ts parseBoard | /"check":"[0-9a-f]{16}"\}[^\0]/ → /"check":"[^0-9a-f]{16}"\}[^\0]/
      - board-format.ts parseBoard | /"check":"[0-9a-f]{16}"\}[^\0]/.test(tail) → false
      - "board-format.ts parseBoard | `${path} ${why}. It was left as it is: r…e another data folder.` → ``"
      - board-format.ts parseBoard | `has format version ${JSON.stringify(hea…eads ${FORMAT_VERSION}` → ``
      - board-format.ts parseBoard | `is damaged at line ${entries.length + 2}` → ``
      - board-format.ts parseBoard | `is damaged at line ${index + 2}` → ``
      - board-format.ts parseBoard | entries.length + 2 → entries.length - 2
      - board-format.ts parseBoard | header.format !== FORMAT → false
      - board-format.ts parseBoard | header.formatVersion !== FORMAT_VERSION → false
      - board-format.ts parseBoard | index + 2 → index - 2
      - board-format.ts parseBoard | { throw refusal( `has format version ${J…{FORMAT_VERSION}`, ); } → {}
      - board-format.ts readEntry | entryLine(entry, index) === `${line}\n` → true
  - kind: missed
    reason: SVC-BOARD-DURABLE breaks only after a crash that cuts a write off at its very last byte.
    mutants:
      - board-format.ts parseBoard | /"check":"[0-9a-f]{16}"\}[^\0]/ → /"check":"[0-9a-f]{16}"\}[\0]/
      - board-format.ts parseBoard | [...entries, last] → []
  - kind: missed
    reason: SVC-BOARD-DURABLE breaks only after a write has failed halfway, as on a full disk.
    mutants:
      - board-file.ts load | dirty → false
      - board-file.ts load | size += Buffer.byteLength(line) → size -= Buffer.byteLength(line)
      - board-file.ts load | true → false
  - kind: missed
    reason: It shows only on a board of 65,535 bytes. Nothing can be taken off a board, so a run adds at most 2 KiB.
    mutants:
      - storyboard.ts storyboard | !fitsReply(reply) → false
      - wire.ts fitsReply | wire.server.codec.encode(reply).length <…rver.framing.maxPayload → true
      - wire.ts fitsReply | …(reply).length <= wire.server.framing.maxPayload → …(reply).length < wire.server.framing.maxPayload
