# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: same
    reason: A guard that another one covers, a default that is never used, or needless work.
    mutants:
      - answer.ts answerWith | [] → ["Stryker was here"]
      - answer.ts hashOf | typeof hash === 'number' → true
      - file-store.ts FileStore | type === (await this.#typeOf(name)) → false
      - "file-store.ts FileStore | { bigint: true } → {}"
      - file-store.ts FileStore | true → false
      - file-store.ts FileStore | name.normalize().toLowerCase() → name.normalize().toUpperCase()
      - files.ts isPlainName | name !== '' → true
      - files.ts saveInto | !isPlainName(name) → false
      - "profile.ts testProfile | { signal: connection.signal } → {}"
      - transfer.ts receiveBlocks | !failure → true
      - transfer.ts receiveBlocks | { error } → {} (2)
  - kind: wording
    reason: The data that explains a refusal is free.
    mutants:
      - answer.ts answerWith | 'A request needs a command' → ""
      - answer.ts answerWith | 'A request needs a hash above 0' → ""
      - answer.ts answerWith | 'Each file needs a name, a size and a type' → ""
      - answer.ts answerWith | 'Unknown command' → ""
      - answer.ts answerWith | `The files of a request may have ${maxUploadBytes} bytes in all` → ``
      - files.ts blockHandler | 'A block does not have the name and size…e file that was listed' → ""
      - files.ts blockHandler | `${JSON.stringify(file.name)} does not h…le.size} bytes listed.` → ``
      - files.ts saveInto | `${JSON.stringify(name)} is not a plain file name.` → ``
      - profile.ts testProfile | 'A file name is not plain' → ""
      - profile.ts testProfile | 'An upload lists its files' → ""
      - profile.ts testProfile | 'No such file' → ""
      - profile.ts testProfile | 'ms is an integer from 0 to 10000' → ""
      - profile.ts testProfile | 'names is an array of strings' → ""
  - kind: free
    reason: The server no longer declares a feature, or the whole test profile, which is optional. Every request still gets a final response, if only status 500.
    mutants:
      - answer.ts answerWith | !Number.isInteger(status) || status === Status.sendFiles → true
      - answer.ts answerWith | !Number.isInteger(status) → Number.isInteger(status)
      - answer.ts answerWith | !files → false
      - answer.ts answerWith | !files → files
      - answer.ts answerWith | !handler → handler
      - answer.ts answerWith | !handler → true
      - answer.ts answerWith | 'string' → ""
      - answer.ts answerWith | files === undefined || files === null → false
      - answer.ts answerWith | files === undefined || files === null → files === undefined && files === null
      - answer.ts answerWith | files === undefined → false
      - answer.ts answerWith | files === undefined → files !== undefined
      - answer.ts answerWith | outcome instanceof Promise → true
      - answer.ts answerWith | status === Status.sendFiles → status !== Status.sendFiles
      - answer.ts answerWith | typeof command !== 'string' → true
      - answer.ts answerWith | typeof command !== 'string' → typeof command === 'string'
      - answer.ts answerWith | { const { command, files } = request; if…checked, connection); } → {}
      - "answer.ts answerWith | { function respond(hash: number, { statu…come, connection); }; } → {}"
      - profile.ts FEATURES | 'announce' → ""
      - profile.ts FEATURES | 'authenticate' → ""
      - profile.ts FEATURES | 'delay' → ""
      - profile.ts FEATURES | 'download' → ""
      - profile.ts FEATURES | 'echo' → ""
      - profile.ts FEATURES | 'upload' → ""
      - profile.ts FEATURES | ['echo', 'authenticate', 'upload', 'down…', 'announce', 'delay'] → []
      - "profile.ts testProfile | () => ({ status: Status.ok, data: FEATURES }) → () => undefined"
      - "profile.ts testProfile | { 'kit.features': () => ({ status: Statu… 'No such file' }; }, } → {}"
      - "profile.ts testProfile | { status: Status.ok, data: FEATURES } → {}"
      - "server.ts profileCommands | { ...profile, authenticate: profile['kit…d', names: [name] }), } → {}"
      - "server.ts profileCommands | { const profile = testProfile(...setting… names: [name] }), }; } → {}"
      - server.ts serve | options.handlers === undefined → false
      - server.ts serve | options.handlers === undefined → options.handlers !== undefined
      - server.ts serve | options.testProfile ?? options.handlers === undefined → options.testProfile && options.handlers === undefined
      - "server.ts serve | { handlers: new Operations(profile, opti…ndler, maxUploadBytes } → {}"
  - kind: free
    reason: A request that lacks a usable hash or command may be ignored or answered.
    mutants:
      - answer.ts answerWith | hash === undefined → false
      - answer.ts answerWith | typeof command !== 'string' → false
      - "answer.ts answerWith | { hash: PUSH_HASH, status: Status.badReq…needs a hash above 0' } → {}"
      - "answer.ts answerWith | { status: Status.badRequest, data: 'A request needs a command' } → {}"
      - answer.ts hashOf | hash > 0 → hash >= 0
      - answer.ts hashOf | hash > 0 → true
      - answer.ts hashOf | typeof hash === 'number' && Number.isSafeInteger(hash) → true
      - answer.ts hashOf | typeof hash === 'number' && Number.isSafeInteger(hash) → typeof hash === 'number' || Number.isSafeInteger(hash)
      - answer.ts hashOf | typeof hash === 'number' && Number.isSaf…teger(hash) && hash > 0 → true
      - answer.ts hashOf | …feInteger(hash) && hash > 0 → …feInteger(hash) || hash > 0
  - kind: free
    reason: An unknown command, or a request that does not fit its schema, gets another status. The meaning of a status belongs to the application.
    mutants:
      - answer.ts answerWith | !Array.isArray(files) || !files.every(isFileInfo) → !Array.isArray(files) && !files.every(isFileInfo)
      - answer.ts answerWith | !Array.isArray(files) || !files.every(isFileInfo) → false
      - answer.ts answerWith | !handler → false
      - answer.ts answerWith | files === null → false
      - answer.ts answerWith | files.every(isFileInfo) → files.some(isFileInfo)
      - "answer.ts answerWith | { return { status: Status.badRequest, da…a size and a type' }; } → {}"
      - "answer.ts answerWith | { status: Status.badRequest, data: 'Each…e, a size and a type' } → {}"
      - "answer.ts answerWith | { status: Status.notFound, data: 'Unknown command' } → {}"
      - "profile.ts badRequest | { return { status: Status.badRequest, data }; } → {}"
      - "profile.ts badRequest | { status: Status.badRequest, data } → {}"
      - profile.ts testProfile | !isDelayRequest(request) → false
      - profile.ts testProfile | !isDownloadRequest(request) → false
      - profile.ts testProfile | !isUploadRequest(request) → false
  - kind: free
    reason: It differs only for a client that leaves within a block, or sends another than it listed.
    mutants:
      - answer.ts answerWith | error instanceof BrokenUpload → false
      - answer.ts answerWith | error instanceof BrokenUpload → true
      - answer.ts answerWith | { connection.close(); throw new BrokenUpload(reasonOf(error)); } → {}
      - answer.ts answerWith | { if (error instanceof BrokenUpload) ret…ssage }; throw error; } → {}
      - "answer.ts answerWith | { status: Status.badRequest, data: error.message } → {}"
      - files.ts blockHandler | name !== file.name || size !== BigInt(file.size) → false
      - files.ts blockHandler | name !== file.name || size !== BigInt(file.size) → name !== file.name && size !== BigInt(file.size)
      - files.ts blockHandler | name !== file.name → false
      - files.ts blockHandler | size !== BigInt(file.size) → false
      - files.ts blockHandler | { throw new ProtocolError('A block does …le that was listed'); } → {}
      - transfer.ts receiveBlocks | broken → false
      - transfer.ts receiveBlocks | { broken = { error }; throw error; } → {}
      - transfer.ts receiveBlocks | { error } → {}
  - kind: free
    reason: The spec asks for uploads of 1 MiB, and this is the limit of 64 MiB.
    mutants:
      - answer.ts answerWith | (sum, file) => sum + file.size → () => undefined
      - answer.ts answerWith | files.reduce((sum, file) => sum + file.size, 0) > maxUploadBytes → false
      - answer.ts answerWith | files.reduce((sum, file) => sum + file.size, 0) > maxUploadBytes → files.reduce((sum, file) => sum + file.s…e, 0) >= maxUploadBytes
      - answer.ts answerWith | sum + file.size → sum - file.size
      - "answer.ts answerWith | { return { status: Status.tooLarge, data…tes} bytes in all` }; } → {}"
      - "answer.ts answerWith | { status: Status.tooLarge, data: `The fi…dBytes} bytes in all` } → {}"
  - kind: free
    reason: A name that is not plain may be taken or refused. The spec does not say that one of 255 bytes is plain.
    mutants:
      - files.ts blockHandler | 'modified-utf-8' → "" (2)
      - files.ts isPlainName | '' → "Stryker was here!"
      - files.ts isPlainName | Buffer.byteLength(name) <= 255 → Buffer.byteLength(name) < 255
      - files.ts isPlainName | …om\d|lpt\d) *(\.|$)/iu → …om\d|lpt\d) *(\.)/iu
      - files.ts isPlainName | …ul|com\d|lpt\d) *(\.|$)/iu → …ul|com\d|lpt\d) (\.|$)/iu
      - profile.ts testProfile | !request.files.every(({ name }) => isPlainName(name)) → false
      - profile.ts testProfile | request.files.every(({ name }) => isPlainName(name)) → request.files.some(({ name }) => isPlainName(name))
  - kind: free
    reason: A downloaded file has a type, and the spec does not say which.
    mutants:
      - file-store.ts FileStore | '' → "Stryker was here!" (2)
      - file-store.ts FileStore | '' → "Stryker was here!"
      - file-store.ts FileStore | type === (await this.#typeOf(name)) → true
      - file-store.ts FileStore | type === (await this.#typeOf(name)) → type !== (await this.#typeOf(name))
      - file-store.ts FileStore | ….catch(absent)) ?? '' → ….catch(absent)) && ''
  - kind: free
    reason: It differs only for a token with an unpaired surrogate.
    mutants:
      - profile.ts sameSecret | 'utf16le' → ""
  - kind: free
    reason: The commands authenticate, upload and download belong to the application, not to the test profile.
    mutants:
      - server.ts profileCommands | 'kit.authenticate' → ""
      - server.ts profileCommands | 'kit.download' → ""
      - server.ts profileCommands | 'kit.download' → "" (2)
      - server.ts profileCommands | 'kit.upload' → ""
      - server.ts profileCommands | 'kit.upload' → "" (2)
      - server.ts profileCommands | (request, context) => profile['kit.uploa…kit.upload' }, context) → () => undefined
      - "server.ts profileCommands | ({ hash, name }) => profile['kit.downloa…load', names: [name] }) → () => undefined"
      - server.ts profileCommands | [name] → []
      - "server.ts profileCommands | { ...request, command: 'kit.upload' } → {}"
      - "server.ts profileCommands | { hash, command: 'kit.download', names: [name] } → {}"
  - kind: library
    reason: It concerns an application's own handlers, files and options.
    mutants:
      - answer.ts answerWith | !Number.isInteger(status) || status === Status.sendFiles → !Number.isInteger(status) && status === Status.sendFiles
      - answer.ts answerWith | !Number.isInteger(status) || status === Status.sendFiles → false
      - answer.ts answerWith | `${status} is no final status` → ``
      - answer.ts answerWith | status === Status.sendFiles → false
      - files.ts fileFromBytes | '' → "Stryker was here!"
      - files.ts fileFromBytes | () => [content] → () => undefined
      - files.ts fileFromBytes | [content] → []
      - "files.ts fileFromBytes | { const content = Buffer.from(bytes); re…t: () => [content] }; } → {}"
      - "files.ts fileFromBytes | { name, size: content.length, type, content: () => [content] } → {}"
      - files.ts fileFromDisk | !found.isFile() → false
      - files.ts fileFromDisk | !found.isFile() → found.isFile()
      - files.ts fileFromDisk | !found.isFile() → true
      - files.ts fileFromDisk | () => createReadStream(path) → () => undefined
      - "files.ts fileFromDisk | { const found = await stat(path); if (!f…teReadStream(path) }; } → {}"
      - "files.ts fileFromDisk | { name, size: found.size, type, content:…reateReadStream(path) } → {}"
      - files.ts saveInto | !isPlainName(name) → isPlainName(name)
      - files.ts saveInto | !isPlainName(name) → true
      - "files.ts saveInto | { if (!isPlainName(name)) throw new Prot…der, name), content); } → {}"
      - "files.ts saveInto | { return async ({ name }, content) => { …, name), content); }; } → {}"
      - files.ts fileFromDisk | '' → "Stryker was here!"
      - files.ts fileFromDisk | `${path} is not a file.` → ``
      - server.ts serve | options.handlers === undefined → true
      - server.ts serve | options.options?.token → options.options.token
      - server.ts serve | { announce } → {}
  - kind: library
    reason: The default folder, when it is made, or the status for a stored file that the server may not read.
    mutants:
      - file-store.ts absent | error.code !== 'ENOENT' → false
      - file-store.ts absent | { if (error.code !== 'ENOENT') throw error; return undefined; } → {}
      - server.ts serve | 'ideal' → ""
      - server.ts serve | options.data !== undefined → false
      - server.ts serve | options.data !== undefined → options.data === undefined
      - server.ts serve | options.data !== undefined → true
  - kind: library
    reason: It keeps a descriptor or a finished promise for longer, which only the operator sees.
    mutants:
      - "file-store.ts FileStore | { for (const file of files) file.release(); } → {}"
      - "file-store.ts FileStore | { if (files.length < names.length) release(); } → {}"
      - file-store.ts FileStore | files.length < names.length → false
      - "file-store.ts FileStore | { if (this.#uses.get(key) === result) this.#uses.delete(key); } → {}"
      - file-store.ts FileStore | this.#uses.get(key) === result → false
      - open-files.ts OpenFiles | (handle) => handle.close() → () => undefined
      - "open-files.ts OpenFiles | { if (--shared.readers > 0) return; this…tch(() => undefined); } → {}"
      - open-files.ts OpenFiles | --shared.readers > 0 → true
      - open-files.ts OpenFiles | --shared.readers > 0 → --shared.readers >= 0
      - open-files.ts OpenFiles | --shared.readers → ++shared.readers
      - "open-files.ts OpenFiles | { release(); throw error; } → {}"
  - kind: library
    reason: Only the place of a file on the disk differs.
    mutants:
      - file-store.ts FileStore | 'files' → "" (2)
  - kind: missed
    reason: IDL-KIT-DOWNLOAD breaks only when transfers of one name overlap, or when a file has several readers.
    mutants:
      - file-store.ts FileStore | this.#uses.get(key) === result → true
      - file-store.ts FileStore | this.#uses.get(key) === result → this.#uses.get(key) !== result
      - open-files.ts OpenFiles | shared.readers += 1 → shared.readers -= 1
      - open-files.ts OpenFiles | --shared.readers > 0 → false
      - open-files.ts OpenFiles | --shared.readers > 0 → --shared.readers <= 0
  - kind: missed
    reason: It differs only when the disk fails during an upload. The reference cannot keep IDL-KIT-UPLOAD then either, so no run can tell them apart.
    mutants:
      - answer.ts answerWith | failure → false
      - transfer.ts receiveBlocks | !broken && !(await next()).done → false
      - transfer.ts receiveBlocks | !broken → broken
      - transfer.ts receiveBlocks | { failure = { error }; } → {}
  - kind: library
    reason: Only an application's own file can have another size than it lists. A stored one is sent as it was opened.
    mutants:
      - files.ts blockHandler | left !== 0 → false
      - files.ts blockHandler | left < 0 → false
  - kind: missed
    reason: IDL-KIT-UPLOAD breaks only for a few names, such as files or comb.txt. The suite begins each name with kit-, so that it overwrites nobody's file.
    mutants:
      - file-store.ts FileStore | 'types' → ""
      - file-store.ts FileStore | 'types' → "" (2)
      - files.ts isPlainName | …prn|aux|nul|com\d|lpt\d) *(\.|$)/iu → …prn|aux|nul|com\D|lpt\d) *(\.|$)/iu
      - files.ts isPlainName | …x|nul|com\d|lpt\d) *(\.|$)/iu → …x|nul|com\d|lpt\D) *(\.|$)/iu
  - kind: missed
    reason: The response to kit.delay comes 1 ms early. The suite allows for coarse timers.
    mutants:
      - profile.ts testProfile | request.ms + 1 → request.ms - 1
