import type { Files } from './scratch-project.js';

const object = (title: string, members: Record<string, object>, example: object) => ({
  title,
  type: 'object',
  required: Object.keys(members),
  properties: members,
  examples: [example],
});
const [text, integer] = [{ type: 'string' }, { type: 'integer' }];
const typed = (type: string, members: Record<string, object> = {}, example: object = {}) =>
  object(type, { type: { const: type }, ...members }, { type, ...example });

const MANIFEST = `formatVersion: 1
id: post
title: Post office
wire: { framing: { type: delimiter }, codec: json }
options:
  password: { description: The password., secret: true, env: POST_PASSWORD, default: sesame-7 }
greeting: { schema: hello.json, requirement: COM-ANSWER }
error: error.json
farewell: overloaded.json
handshake:
  - send: { type: login, password: { $calc: options.password } }
  - expect: { type: ok }
states:
  new: { description: Nobody has logged in., otherwise: { requirement: POST-1.1-2, replies: [], mayClose: true } }
  open: {}
  watching: { pushes: [news.json], probe: ping }
  letter:
    probe: false
    wire: { client: { framing: { type: delimiter, delimiter: "\\n.\\n" }, codec: text } }
operations:
  ping: { request: ping.json, reply: pong.json, in: [open, watching] }
  login:
    request: login.json
    reply: ok.json
    requirement: POST-1.1-1
    with: { password: { $calc: options.password } }
    refusals: [{ if: "request.password == ''" }]
    in: [new]
    to: open
  secure: { request: secure.json, reply: ok.json, in: [new], startsTls: true }
  fetch:
    request: fetch.json
    reply: fetched.json
    ids: { request: /id, reply: /id, range: 1..99 }
    in: [open]
  watch: { request: watch.json, reply: ok.json, in: [open], to: watching }
  unwatch:
    request: unwatch.json
    reply: ok.json
    in: [watching]
    to: open
    elsewhere: [{ in: [open], requirement: POST-1.2-1, replies: [{ type: error, code: 409 }] }]
  write: { request: write.json, reply: ok.json, in: [open], to: letter }
  letter: { request: letter.json, reply: ok.json, in: [letter], to: open }
  quit: { request: quit.json, reply: ok.json, closes: true }
`;

const SPEC = `# Post office

- A server MUST accept a login that has the password [POST-1.1-1].
- [POST-1.1-2] A server MUST close the connection on any request that comes before [POST-1.1-1] is met.
- **POST-1.2-1** A server MUST refuse to end a watch that has not begun.
- A client MUST NOT log in as "root". **[POST-1.3-1]** *(client)*
`;

const TRANSCRIPTS = {
  'wrong-password': `bare: true
steps:
  - expect: { type: hello }
  - send: { type: login, password: guess }
  - expect: { type: error, code: 401 }
  - send: { type: quit }
  - expect: { type: ok, said: a stranger leaves }`,
  watching: `steps:
  - sendAll: [{ type: watch }, { type: ping }]
  - expect: { type: ok }
  - expect: { type: pong, said: still watching }
  - { expectNoPush: { type: news, about: { $text: "kit-{unique}" } }, waitMs: 50 }
  - times: 2
    steps: [{ send: { $like: ping, loud: true } }, { expect: { type: pong, said: still watching } }]`,
};

/** A protocol with a login, a state that has pushes, one that has its own wire, an upgrade, and ids for one operation. */
export const POST_OFFICE: Files = {
  'spec/post/protocol.yaml': MANIFEST,
  'spec/post/spec.md': SPEC,
  ...Object.fromEntries([
    ...['hello', 'ok', 'ping', 'pong', 'secure', 'watch', 'unwatch', 'write', 'quit'].map((type) => [
      `schemas/post/${type}.json`,
      typed(type),
    ]),
    ...Object.entries(TRANSCRIPTS).map(([name, rest]) => [
      `suites/post/transcripts/${name}.yaml`,
      `formatVersion: 1\nrequirements: [POST-1.1-1]\n${rest}\n`,
    ]),
  ]),
  'schemas/post/login.json': typed('login', { password: text }, { password: 'a' }),
  'schemas/post/fetch.json': typed('fetch', { id: integer }, { id: 1 }),
  'schemas/post/fetched.json': typed('fetched', { id: integer }, { id: 1 }),
  'schemas/post/news.json': typed('news', { about: text }, { about: 'a letter' }),
  'schemas/post/error.json': typed('error', { code: integer }, { code: 400 }),
  'schemas/post/overloaded.json': typed('error', { code: { const: 503 } }, { code: 503 }),
  'schemas/post/letter.json': { title: 'Letter', type: 'string', examples: ['Dear\nyou'] },
};
