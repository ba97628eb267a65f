formatVersion: 1
id: memcached
title: memcached text protocol
summary: Items stored under keys, by command lines and data blocks. The suite flushes the cache.
port: 11211

options:
  clock: { description: "With yes, the suite also waits for items to expire, which takes 8 s.", default: "no" }

wire: { layout: layout.yaml }

messages:
  noreply-request:
    description: A command whose line ends in noreply.
    client: { noreply: true }
    examples: [{ command: delete, key: "kit:colour", noreply: true }]
  version-request: { description: Asks for the version of the server., client: { command: version } }
  set-request:
    description: Stores an item.
    client: { command: set }
    examples: [{ command: set, key: "kit:colour", flags: 0, exptime: 0, data: blue }]
  get-request:
    description: Fetches the items of these keys. gets asks for their tokens too.
    client: { command: [get, gets] }
    examples: [{ command: get, keys: ["kit:colour"] }]
  store-if-request:
    description: Stores an item, or adds to its data, depending on whether the key has one.
    client: { command: [add, replace, append, prepend] }
    examples: [{ command: add, key: "kit:colour", flags: 0, exptime: 0, data: blue }]
  cas-request:
    description: Stores an item unless it has changed since gets gave this token.
    client: { command: cas }
    examples: [{ command: cas, key: "kit:colour", flags: 0, exptime: 0, data: blue, token: "1" }]
  gat-request:
    description: Fetches items as get and gets do, and gives them a new expiry time.
    client: { command: [gat, gats] }
    examples: [{ command: gat, exptime: 60, keys: ["kit:colour"] }]
  touch-request:
    description: Gives an item a new expiry time.
    client: { command: touch }
    examples: [{ command: touch, key: "kit:colour", exptime: 60 }]
  delete-request:
    description: Removes an item.
    client: { command: delete }
    examples: [{ command: delete, key: "kit:colour" }]
  count-request:
    description: Raises or lowers the number that an item holds.
    client: { command: [incr, decr] }
    examples: [{ command: incr, key: "kit:visits", amount: "1" }]
  flush-request: { description: "Removes every item, now or after a delay in seconds.", client: { command: flush_all } }
  verbosity-request:
    description: Sets how much the server logs.
    client: { command: verbosity }
    examples: [{ command: verbosity, level: 0 }]
  stats-request: { description: Asks for the general statistics., client: { command: stats } }
  quit-request: { description: Asks the server to close the connection., client: { command: quit } }

error: error.json

operations:
  noreply: { request: noreply-request, requirement: MC-NOREPLY, generate: false }
  version: { request: version-request, reply: version-reply.json, requirement: MC-VERSION }
  set:
    request: set-request
    reply: status.json
    expect: STORED
    requirement: MC-SET
    generate:
      properties:
        key: { pattern: "^kit:[a-z]{1,20}$" }
        flags: { maximum: 65535 }
        data: { pattern: "^[a-z ]{1,40}$" }
        noreply: false
    pad: /data
  get:
    request: get-request
    reply: items.json
    requirement: MC-GET
    generate: { properties: { keys: { maxItems: 4, items: { pattern: "^kit:[a-z]{1,20}$" } } } }
  store-if: { request: store-if-request, reply: status.json, generate: false }
  cas: { request: cas-request, reply: status.json, requirement: MC-CAS, generate: false }
  gat: { request: gat-request, reply: items.json, requirement: MC-GAT, generate: false }
  touch: { request: touch-request, reply: status.json, requirement: MC-TOUCH, generate: false }
  delete: { request: delete-request, reply: status.json, requirement: MC-DELETE, generate: false }
  count: { request: count-request, reply: count-reply.json, generate: false }
  flush: { request: flush-request, reply: status.json, requirement: MC-FLUSH, generate: false }
  verbosity: { request: verbosity-request, reply: status.json, requirement: MC-VERBOSITY, generate: false }
  stats: { request: stats-request, reply: statistics.json, requirement: MC-STATS, generate: false }
  quit: { request: quit-request, requirement: MC-QUIT, closes: true }

faults:
  malformed: [{ requirement: MC-MALFORMED }]
  unknownOperation: [{ requirement: MC-UNKNOWN, replies: [{ $prefix: ERROR }] }]
  missingMember: [{ requirement: MC-MALFORMED }]
  wrongType: [{ when: { operation: [set] }, free: true }]
  invalidValue: [{ free: true }]
  wrongLength: [{ requirement: MC-BAD-BLOCK }]

staysOpen: MC-STAYS-OPEN
budget: { runs: 30 }

leeway:
  # Of a version or an error, only the first word is fixed.
  - { at: "", when: { $type: string }, keep: '^\S*' }
  - { at: /*/token, compare: type }
  - { at: "", operations: [get], when: { $type: array }, compare: unordered }

waive:
  COM-SIZE-LARGE: An item has to fit in 1 MiB together with the server's own header. MC-LARGE asks for a little less.
  COM-REFUSE: The spec names the error for each fault that a server has to notice.

probe:
  order: 5
  why: >-
    stats changes nothing. The suite flushes the cache, so it takes more than a VERSION or ERROR line, which other
    protocols send too.
  steps: [{ send: { command: stats } }]
  accept: [{ $allOf: [{ $contains: { name: curr_items } }, { $contains: { name: cmd_get } }] }]
