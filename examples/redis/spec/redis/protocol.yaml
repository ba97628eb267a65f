formatVersion: 1
id: redis
title: Redis
summary: Commands on strings, lists, hashes and sets, in RESP2 and RESP3. It keeps to keys under kit:, and removes them.
port: 6379

options:
  password: { description: The password for AUTH., secret: true, env: REDISCLI_AUTH }
  durable:
    description: With yes, an answered write has to outlast a crash. The suite then kills a server that it has started.
    values: ["yes", "no"]
    default: "no"

wire: { layout: layout.yaml }

messages:
  ping:
    client: { arguments: { minItems: 1, maxItems: 1, items: [{ const: PING }] } }
    schema: &framed { required: [arguments] }
    examples: [{ arguments: [PING] }]
  echo:
    client: { arguments: { minItems: 2, maxItems: 2, items: [{ const: ECHO }, {}] } }
    schema: *framed
    examples: [{ arguments: [ECHO, hello] }]
  command:
    description: The name of a command, and then its arguments.
    client: { arguments: { minItems: 1 } }
    schema: *framed
    examples: [{ arguments: [GET, "kit:colour"] }]
  inline:
    description: The same as one line, with spaces between the words.
    client: { inline: {} }
    schema: { required: [inline] }
    examples: [{ inline: "GET kit:colour" }]

  reply: { server: {}, examples: [{ simple: OK }] }
  error:
    server: { error: {} }
    schema: { required: [error] }
    examples: [{ error: ERR syntax error }]
  unknown:
    server: { error: { pattern: "^ERR [Uu]nknown (Redis )?command" } }
    schema: { required: [error] }
    examples: [{ error: "ERR unknown command 'KIT'" }]
  loading:
    server: { error: { pattern: "^LOADING " } }
    schema: { required: [error] }
    examples: [{ error: LOADING the data is not in memory yet }]
  push:
    description: What a server sends unasked in RESP3.
    server: { push: {} }
    schema: { required: [push] }
    examples: [{ push: [{ bulk: message }, { bulk: "kit:news" }, { bulk: hello }] }]

error: error
notOffered: unknown
notReady: loading
pushes: [push]

handshake:
  - if: options.password
    steps:
      - send: { arguments: [AUTH, { $calc: options.password }] }
      - { expect: { simple: OK }, skipOn: { error: { $any: true } }, requirement: RED-AUTH }
  - if: "!options.password"
    steps:
      - send: { arguments: [PING] }
      - { expect: { $not: &noauth { error: { $prefix: NOAUTH } } }, skipOn: *noauth }

# The checks that every protocol gets use these two, which touch no key. commands.yaml has the rest.
operations:
  ping: { request: ping, expect: { simple: PONG }, requirement: RED-PING }
  echo:
    request: echo
    expect: { bulk: { $request: /arguments/1 } }
    requirement: RED-ECHO
    pad: /arguments/1
    padEchoed: true
  command: { request: command, reply: reply, requirement: RED-REPLY, generate: false }
  inline: { request: inline, reply: reply, requirement: RED-INLINE, generate: false }

features:
  resp3:
    lacking: The server does not offer RESP3.
    steps: [{ send: { arguments: [HELLO, "3"] } }, { expect: { $not: { error: { $regex: "^(ERR|NOPROTO)" } } } }]
  transactions:
    lacking: The server does not offer MULTI.
    steps: [{ send: { arguments: [MULTI] } }, &offered { expect: { $not: { $schema: unknown } } }]
  watch:
    lacking: The server does not offer WATCH.
    steps: [{ send: { arguments: [WATCH, "kit:watched"] } }, *offered]
  pubsub:
    lacking: The server does not offer SUBSCRIBE.
    steps: [{ send: { arguments: [SUBSCRIBE, "kit:channel"] } }, *offered]
  patterns:
    lacking: The server does not offer PSUBSCRIBE.
    steps: [{ send: { arguments: [PSUBSCRIBE, "kit:channel"] } }, *offered]

faults:
  malformed:
    - { when: { operation: [ping, echo] }, free: true }
    # Bytes that are no array are an inline command. The transcripts under inline/ send the odd ones.
    - { send: false }

leeway:
  # Clients act on an error's first word. The rest is for people.
  - { at: /error, keep: &kind '^\S*' }
  - { at: /array/*/error, keep: *kind }

waive:
  COM-REFUSE: Bytes that are no array are an inline command, so hardly any are simply bad.
  COM-CLIENT-PUSH: A server pushes only after HELLO 3, and only what the client has subscribed to.
