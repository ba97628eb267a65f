formatVersion: 1
id: smtp
title: SMTP
summary: Hands mail to a server. It submits a message only with --option recipient=ADDRESS.
port: 25

options:
  recipient: { description: An address that the server accepts. The suite then submits seven messages to it. }
  # The domain example.org takes no mail, so a bounce goes to nobody.
  sender: { description: The address in MAIL., default: kit@example.org }
  domain: { description: The client's name in EHLO and HELO., default: client.example.org }
  starttls:
    description: With yes, each session begins with STARTTLS, for a server that takes mail only inside TLS.
    values: ["yes", "no"]
    default: "no"

wire: { layout: layout.yaml }

messages:
  ehlo:
    client: { verb: EHLO, domain: &domain { pattern: '^([A-Za-z0-9.-]+|\[[!-Z^-~]+\])$' } }
    examples: [{ verb: EHLO, domain: client.example.org }]
  helo:
    client: { verb: HELO, domain: *domain }
    examples: [{ verb: HELO, domain: client.example.org }]
  mail:
    client: { verb: MAIL, path: { pattern: "^([ -~]+@[!-~]+)?$" } }
    examples: [{ verb: MAIL, path: kit@example.org, parameters: [] }]
  rcpt:
    client: { verb: RCPT, path: { pattern: "^([ -~]+@[!-~]+|[Pp][Oo][Ss][Tt][Mm][Aa][Ss][Tt][Ee][Rr])$" } }
    examples: [{ verb: RCPT, path: Postmaster, parameters: [] }]
  data: { client: { verb: DATA } }
  content:
    description: A message, up to the line that ends it.
    client: { lines: { items: { pattern: '^[^\r\n]*$' } } }
  rset: { client: { verb: RSET } }
  noop: { client: { verb: NOOP }, examples: [{ verb: NOOP }] }
  vrfy: { client: { verb: VRFY }, examples: [{ verb: VRFY, text: Postmaster }] }
  expn: { client: { verb: EXPN } }
  help: { client: { verb: HELP }, examples: [{ verb: HELP }] }
  quit: { client: { verb: QUIT } }
  starttls: { client: { verb: STARTTLS } }
  early:
    description: A command that needs no EHLO before it.
    client: { verb: [NOOP, RSET, VRFY, HELP] }
    examples: [{ verb: NOOP }]

  reply: { server: {} }
  greeting:
    server: { code: 220 }
    schema:
      anyOf:
        - properties: { earlier: { maxItems: 0 }, text: &name { pattern: '^\S' } }
          required: [text]
        - properties: { earlier: { minItems: 1, items: [{ properties: { text: *name } }] } }
    examples: [{ earlier: [], code: 220, text: mail.example.org ready }]
  ok: { server: { code: 250 }, examples: [{ earlier: [], code: 250, text: OK }] }
  hello:
    description: The server's name, and then a line for each extension.
    server: { code: 250 }
    examples:
      - { earlier: [{ code: 250, text: mail.example.org }, { code: 250, text: PIPELINING }], code: 250, text: STARTTLS }
  extension-lines:
    description: A reply in which each line after the first is a keyword with its parameters.
    server: { code: 250 }
    schema:
      properties:
        earlier:
          items: [true]
          additionalItems: &extension
            properties: { text: { pattern: "^[A-Za-z0-9][A-Za-z0-9-]*( [!-~]+)*$" } }
            required: [text]
      anyOf: [{ properties: { earlier: { maxItems: 0 } } }, *extension]
  lists-pipelining:
    server: { code: 250 }
    schema:
      anyOf:
        - &pipelining
          properties: { text: { pattern: "^[Pp][Ii][Pp][Ee][Ll][Ii][Nn][Ii][Nn][Gg] *$" } }
          required: [text]
        - properties: { earlier: { contains: *pipelining } }
  lists-starttls:
    server: { code: 250 }
    schema:
      anyOf:
        - &starttls
          properties: { text: { pattern: "^[Ss][Tt][Aa][Rr][Tt][Tt][Ll][Ss] *$" } }
          required: [text]
        - properties: { earlier: { contains: *starttls } }
  accepted: { server: { code: 250..251 }, examples: [{ earlier: [], code: 250, text: OK }] }
  verified: { server: { code: 250..252 }, examples: [{ earlier: [], code: 252, text: Send some mail and see }] }
  helped: { server: { code: 200..299 }, examples: [{ earlier: [], code: 214, text: See RFC 5321 }] }
  go-ahead: { server: { code: 354 }, examples: [{ earlier: [], code: 354, text: Go ahead }] }
  ready-for-tls: { server: { code: 220 }, examples: [{ earlier: [], code: 220, text: Ready for TLS }] }
  bye: { server: { code: 221 }, examples: [{ earlier: [], code: 221, text: mail.example.org closing }] }
  refusal: { server: { code: 400..599 }, examples: [{ earlier: [], code: 500, text: Command not recognized }] }
  policy:
    description: A refusal that a site is free to give, however sound the command is.
    server: { code: [400..499, 530, 550..559] }
  transient: { server: { code: 400..499 } }
  shutting-down: { server: { code: 421 } }

greeting: { schema: greeting, requirement: SMTP-GREETING, skipOn: { $schema: policy } }
error: refusal
# 421 may answer any command. The kit then plays the case again on a new connection.
notReady: shutting-down
farewell: shutting-down
staysOpen: SMTP-STAYS-OPEN
keepsState: SMTP-REFUSAL-KEEPS
letterCase: SMTP-CASE
# Beyond this a server may take the client for an attacker.
perConnection: { requests: 10, refusals: 2 }
# Most commands have one form, so more random cases would only repeat it.
budget: { runs: 20 }

everyReply:
  - requirement: SMTP-REPLY-CODE
    expect: { code: { $capture: code }, earlier: { $not: { $contains: { code: { $not: { $var: code } } } } } }
  - requirement: SMTP-REPLY-TEXT
    expect: { $not: { $oneOf: [&broken { text: { $regex: '\r' } }, { earlier: { $contains: *broken } }] } }
  - requirement: SMTP-REPLY-LENGTH
    expect: { $not: { $oneOf: [&long { text: { $length: { $min: 507 } } }, { earlier: { $contains: *long } }] } }

handshake:
  - &hello { send: { verb: EHLO, domain: &own-name { $calc: options.domain } } }
  - &welcome { expect: { code: 250 }, skipOn: &policy { $schema: policy }, requirement: SMTP-EHLO }
  - if: options.starttls == 'yes'
    requirement: SMTP-TLS
    steps:
      - send: { verb: STARTTLS }
      - { expect: { code: 220 }, skipOn: &refusal { $schema: refusal } }
      - startTls: true
      - *hello
      - *welcome

states:
  new: { description: Neither EHLO nor HELO has been accepted. }
  ready: { description: No transaction is open. }
  mail: { description: There is a sender and no recipient. }
  recipients: { description: There is at least one recipient. }
  data: { description: The server reads the message., probe: false, wire: { client: content } }

operations:
  noop:
    request: noop
    reply: ok
    requirement: SMTP-NOOP
    generate: &no-argument { not: { required: [text] } }
    in: &session [ready, mail, recipients]
    to: &keeps
      - { in: [mail], state: mail, requirement: SMTP-KEEPS }
      - { in: [recipients], state: recipients, requirement: SMTP-KEEPS }
  ehlo: &ehlo
    request: ehlo
    reply: hello
    requirement: SMTP-EHLO
    with: { domain: *own-name }
    refusals: &by-policy [{ if: "true", replies: [*policy], mayServe: true }]
    to: [{ state: ready, requirement: SMTP-EHLO-CLEARS }]
  helo: { <<: *ehlo, request: helo, reply: ok, requirement: SMTP-HELO }
  mail:
    request: mail
    reply: ok
    requirement: SMTP-MAIL
    with: { path: &sender { $calc: options.sender }, parameters: [] }
    refusals: *by-policy
    in: [ready]
    to: mail
    elsewhere:
      - { in: [new], free: true }
      - { requirement: SMTP-MAIL-ORDER, replies: [{ code: 503 }, { code: 250 }, *policy] }
  rcpt:
    request: rcpt
    reply: accepted
    requirement: SMTP-RCPT
    with: { path: &recipient { $calc: "options.recipient || 'Postmaster'" }, parameters: [] }
    refusals: *by-policy
    in: [mail, recipients]
    to: recipients
    elsewhere: [{ requirement: SMTP-RCPT-ORDER, replies: [{ code: 503 }, { code: 530 }] }]
  data:
    request: data
    reply: go-ahead
    requirement: SMTP-DATA
    refusals: [{ if: "true", replies: [{ $schema: transient }], mayServe: true }]
    in: [recipients]
    to: data
    elsewhere: [{ requirement: SMTP-DATA-ORDER }]
  content:
    description: It submits the message. Only transcripts send it, so that their number is fixed.
    request: content
    reply: ok
    requirement: SMTP-END
    generate: false
    refusals: *by-policy
    in: [data]
    to: [{ reply: { $any: true }, state: ready, requirement: SMTP-END-CLEARS }]
  rset:
    request: rset
    reply: ok
    requirement: SMTP-RSET
    refusals: [{ if: "true", replies: [{ code: 530 }], mayServe: true }]
    in: *session
    to: [{ state: ready, requirement: SMTP-RSET-CLEARS }]
  vrfy:
    request: vrfy
    reply: verified
    requirement: SMTP-VRFY
    with: { text: *recipient }
    refusals: [{ if: "true", replies: [{ code: { $min: 501, $max: 504, $not: 503 } }, *policy], mayServe: true }]
    in: *session
    to: *keeps
  help:
    request: help
    reply: helped
    requirement: SMTP-HELP
    generate: *no-argument
    refusals: *by-policy
    in: *session
    to: *keeps
  early:
    request: early
    reply: helped
    requirement: SMTP-EARLY
    generate: { anyOf: [*no-argument, { properties: { verb: { const: VRFY }, text: { const: Postmaster } } }] }
    refusals: [{ if: "true", replies: [{ code: { $not: 503 } }], mayServe: true }]
    in: [new]
  quit: { request: quit, reply: bye, requirement: SMTP-QUIT, closes: true }
  starttls:
    description: Only transcripts send it, because the states do not tell whether TLS has begun.
    request: starttls
    reply: ready-for-tls
    requirement: SMTP-TLS
    generate: false
    refusals: [{ if: "true", replies: [{ code: 454 }, *refusal], mayServe: true }]
    startsTls: true
    to: new
  expn:
    description: The suite sends none. A client that does is told that it is not offered.
    request: expn
    expect: { code: 502 }
    generate: false

features:
  mail:
    lacking: The server refuses the sender. Give --option sender=ADDRESS, or starttls=yes if it asks for TLS.
    requiredIf: options.recipient
    steps: &open
      - send: { verb: MAIL, path: *sender, parameters: [] }
      - &no-policy { expect: { $not: *policy } }
  rcpt:
    lacking: The server refuses the recipient. Give --option recipient=ADDRESS with one that it accepts.
    requiredIf: options.recipient
    steps: &address
      - steps: *open
      - send: { verb: RCPT, path: *recipient, parameters: [] }
      - { if: options.recipient, expect: { $not: *policy } }
      - { if: "!options.recipient", expect: { $not: *refusal } }
  data:
    lacking: The server takes no message for this recipient.
    requiredIf: options.recipient
    steps: [{ steps: *address }, { send: { verb: DATA } }, *no-policy]
  pipelining:
    lacking: The server does not list PIPELINING.
    steps: [*hello, { expect: { $schema: lists-pipelining } }]
  starttls:
    lacking: The server does not list STARTTLS.
    # With starttls=yes the handshake has shown it.
    steps: [{ if: options.starttls == 'no', steps: [*hello, { expect: { $schema: lists-starttls } }] }]

# The transcripts send the bad commands whose answer the RFC gives.
faults:
  unknownOperation: [{ requirement: SMTP-UNKNOWN, replies: [{ code: { $min: 500 } }] }]
  missingMember: [{ free: true }]
  invalidValue: [{ free: true }]
  malformed: [{ free: true }]

# Only the code counts. A server's extensions are its own choice.
leeway:
  - { at: /text, compare: nothing }
  - { at: /earlier, compare: nothing }

waive:
  COM-STATE-ALLOWED: Each command that can be out of order has a requirement of its own.
  COM-JOINED: A client waits for each reply unless the server lists PIPELINING, and then SMTP-PIPELINING applies.
  COM-LATE-READER: A client reads each reply before it sends the next command.
  COM-HALF-CLOSE: A client closes only after QUIT, and a server may drop what an earlier close leaves unanswered.
  COM-SIZE: A command has at most 512 bytes, and SMTP-SIZE-MESSAGE gives the size of a message.
  COM-SIZE-LARGE: A server may refuse a message of more than 64 KiB.
