# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: same
    reason: A guard that another one covers, or a default that has the same value.
    mutants:
      - answer.ts answerWith | 'response' → ""
      - answer.ts answerWith | type === 'response' → false
      - answer.ts idOf | 'response' → ""
      - answer.ts idOf | isObject(message) && message.type !== 'response' → isObject(message) || message.type !== 'response'
      - answer.ts idOf | isObject(message) && message.type !== 'response' → true
      - answer.ts idOf | message.type !== 'response' → true
      - answer.ts idOf | typeof id === 'number' → true
      - classes.ts connectionClasses | byClass.get(identifier)?.find → byClass.get(identifier).find
      - classes.ts connectionClasses | typeof identifier === 'string' → true
      - "classes.ts connectionClasses | { status: Status.ok } → {}"
      - wire.ts wireWith | key === undefined → false
  - kind: wording
    reason: The reason for a refusal is free.
    mutants:
      - answer.ts answerWith | 'A request needs a type' → ""
      - answer.ts unknownType | 'Unknown request type' → ""
      - classes.ts connectionClasses | 'No connection class has that identifier' → ""
      - classes.ts connectionClasses | 'No identifier was given' → ""
      - classes.ts notRegistered | 'Register first' → ""
  - kind: free
    reason: Any answer to bad input is allowed.
    mutants:
      - answer.ts answerWith | !isObject(message) → false
      - answer.ts answerWith | typeof type !== 'string' → false
      - "answer.ts answerWith | { status: Status.badRequest, reason: 'A request needs a type' } → {}"
      - answer.ts idOf | typeof id === 'number' && Number.isSafeInteger(id) → true
      - answer.ts idOf | typeof id === 'number' && Number.isSafeInteger(id) → typeof id === 'number' || Number.isSafeInteger(id)
  - kind: free
    reason: A stop or a refused register that has no id now closes the connection, as the server may after either.
    mutants:
      - answer.ts answerWith | id === undefined → false
  - kind: free
    reason: An unknown type gets another status of 400 or more, or the change concerns a client that has skipped the register that a server with classes may insist on.
    mutants:
      - classes.ts connectionClasses | byClass.get(identifier)?.find(type) ?? unknownType → byClass.get(identifier)?.find(type) && unknownType
      - classes.ts connectionClasses | byClass.size === 0 → byClass.size !== 0 (2)
      - classes.ts connectionClasses | byClass.size === 0 → false (2)
      - classes.ts connectionClasses | byClass.size === 0 → true (2)
      - classes.ts connectionClasses | forAll.find(type) ?? unknownType → forAll.find(type) && unknownType
      - classes.ts connectionClasses | identifier !== undefined → false
      - classes.ts connectionClasses | identifier !== undefined → identifier === undefined
      - classes.ts connectionClasses | identifier !== undefined → true
      - "classes.ts connectionClasses | { if (identifier !== undefined) return b…ype) : notRegistered; } → {}"
      - "classes.ts notRegistered | () => ({ status: Status.forbidden, reason: 'Register first' }) → () => undefined"
      - "classes.ts notRegistered | { status: Status.forbidden, reason: 'Register first' } → {}"
      - server.ts serve | known → false
  - kind: free
    reason: The server behaves as one without classes, or as one with a class of another name. The spec leaves the classes to the server.
    mutants:
      - classes.ts connectionClasses | byClass.size === 0 → true
      - classes.ts connectionClasses | typeof identifier === 'string' && byClass.has(identifier) → true
      - server.ts serve | identifier === undefined → false
      - server.ts serve | identifier === undefined → identifier !== undefined
      - server.ts serve | identifier === undefined → true
      - server.ts serve | { ...named, ...options.classes } → {}
      - "server.ts serve | { [identifier]: {} } → {}"
      - server.ts serve | { const outcome = classes.register(data.…)); } return outcome; } → {}
  - kind: free
    reason: It changes whether bad input, or a limit beyond the spec's, is told in a voiding request.
    mutants:
      - server.ts refuse | 'broken-frame' → ""
      - server.ts refuse | 'error' → ""
      - server.ts refuse | 'limit' → ""
      - server.ts refuse | kind === 'broken-frame' → false
      - server.ts refuse | kind === 'broken-frame' → kind !== 'broken-frame'
      - server.ts refuse | kind === 'limit' || kind === 'broken-frame' → false
      - server.ts refuse | kind === 'limit' || kind === 'broken-frame' → kind === 'limit' && kind === 'broken-frame'
      - server.ts refuse | kind === 'limit' || kind === 'broken-frame' → true
      - server.ts refuse | kind === 'limit' → false
      - server.ts refuse | kind === 'limit' → kind !== 'limit'
      - "server.ts refuse | { if (kind === 'limit' || kind === 'brok…, reason: message }); } → {}"
      - "server.ts refuse | { reason: message } → {}"
      - "server.ts refuse | { type: 'error', data: { reason: message } } → {}"
  - kind: free
    reason: A server need not close after a stop or a refusal, and may answer in order.
    mutants:
      - server.ts serve | () => connection.close() → () => undefined
      - server.ts serve | true → false
  - kind: library
    reason: It concerns an application's own handlers, listeners and requests.
    mutants:
      - answer.ts answerWith | (later) => respond(id, later) → () => undefined
      - answer.ts respond | outcome?.status → outcome.status
      - server.ts lost | "The client's connection has ended." → ""
      - 'server.ts lost | (): Error => new ConnectionError("The cl…connection has ended.") → () => undefined'
      - "server.ts refuse | { status: Status.internal, reason: message } → {}"
      - server.ts serve | () => server.connections.map(peerOf) → () => undefined
      - "server.ts serve | (connection: Connection): void => peerOf…onnection).lose(lost()) → () => undefined"
      - "server.ts serve | (error: unknown) => log(`onRegister threw: ${reasonOf(error)}`) → () => undefined"
      - "server.ts serve | `onRegister threw: ${reasonOf(error)}` → ``"
      - server.ts serve | connection.signal.aborted → false
      - server.ts serve | connection.signal.aborted → true
      - server.ts serve | outcome.status === Status.ok && options.onRegister → false
      - server.ts serve | outcome.status === Status.ok && options.onRegister → outcome.status === Status.ok || options.onRegister
      - server.ts serve | outcome.status === Status.ok && options.onRegister → true
      - server.ts serve | outcome.status === Status.ok → outcome.status !== Status.ok
      - server.ts serve | outcome.status === Status.ok → true
      - server.ts serve | { // Later, so that the response goes ou…{reasonOf(error)}`)); } → {}
      - server.ts serve | { if (connection.signal.aborted) throw l…ection.send(message); } → {}
      - "server.ts serve | { peers: () => server.connections.map(peerOf) } → {}"
  - kind: missed
    reason: The server refuses every register. That looks like a wrong --option identifier, so the run ends with exit 2 and no verdict.
    mutants:
      - classes.ts connectionClasses | 'string' → ""
      - classes.ts connectionClasses | [name, new Operations(shared, own)] → []
      - classes.ts connectionClasses | byClass.size === 0 → byClass.size !== 0
      - classes.ts connectionClasses | byClass.size === 0 → false
      - classes.ts connectionClasses | typeof identifier === 'string' && byClass.has(identifier) → false
      - classes.ts connectionClasses | typeof identifier === 'string' → typeof identifier !== 'string'
      - classes.ts connectionClasses | { peer.identifier = identifier; return {…tus.ok, identifier }; } → {}
