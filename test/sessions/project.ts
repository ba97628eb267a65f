// A mailbox with a login, a token, a mode with pushes, and a state whose wire is plain lines.
import { type Files, scratchFolder } from '../scratch-project.js';

const message = (type: string, members: Record<string, unknown> = {}, example = {}) => ({
  type: 'object',
  required: ['type', ...Object.keys(members)],
  properties: { type: { const: type }, ...members },
  examples: [{ type, ...example }],
});

const word = { type: 'string', pattern: '^[a-z0-9]{1,30}$' };
const requirements = ['COUNT', 'LOGIN', 'LOGIN-FIRST', 'CREATE', 'POST', 'WATCH', 'UNWATCH', 'COMPOSE', 'BODY', 'ONCE'];
const credentials = { user: { $calc: 'options.user' }, password: { $calc: 'options.password' } };

export const MANIFEST = {
  formatVersion: 1,
  id: 'box',
  title: 'Mailbox',
  wire: { framing: { type: 'delimiter' }, codec: 'json' },
  options: { user: { description: 'Who.', default: 'kit' }, password: { description: 'Its key.', default: 'sesame' } },
  handshake: [
    { send: { type: 'login', ...credentials } },
    { expect: { type: 'welcome', token: { $capture: 'token' } }, skipOn: { code: 'denied' }, requirement: 'BOX-LOGIN' },
  ],
  states: {
    new: { otherwise: { requirement: 'BOX-LOGIN-FIRST' } },
    open: {},
    watching: { pushes: ['mail.json'], probe: 'idle' },
    composing: { wire: { client: { codec: 'text' } } },
  },
  error: 'error.json',
  notReady: 'loading.json',
  operations: {
    count: { request: 'count.json', reply: 'counted.json', requirement: 'BOX-COUNT', in: ['open'] },
    login: {
      request: 'login.json',
      reply: 'welcome.json',
      requirement: 'BOX-LOGIN',
      expect: { token: { $capture: 'token' } },
      with: credentials,
      in: ['new'],
      to: 'open',
    },
    create: {
      request: 'create.json',
      reply: 'ok.json',
      requirement: 'BOX-CREATE',
      in: ['open'],
      unique: ['/name'],
      with: { token: { $var: 'token' } },
      ids: { request: '/tag', reply: '/tag', range: '1..99' },
    },
    post: { request: 'post.json', reply: 'ok.json', requirement: 'BOX-POST', in: ['open'] },
    watch: { request: 'watch.json', reply: 'ok.json', requirement: 'BOX-WATCH', in: ['open'], to: 'watching' },
    idle: { request: 'idle.json', reply: 'counted.json', in: ['watching'] },
    unwatch: { request: 'unwatch.json', reply: 'ok.json', requirement: 'BOX-UNWATCH', in: ['watching'], to: 'open' },
    compose: { request: 'compose.json', reply: 'ok.json', requirement: 'BOX-COMPOSE', in: ['open'], to: 'composing' },
    end: { request: 'end.json', reply: 'ok.json', requirement: 'BOX-BODY', in: ['composing'], to: 'open' },
    line: { request: 'line.json', requirement: 'BOX-BODY', in: ['composing'] },
  },
  waive: { 'COM-LATE-READER': 'Replies are short.', 'COM-JSON-STRICT': 'Text is read leniently.' },
};

const subject = { subject: { $text: '{unique}' } };
const post = [
  { on: 'sender', send: { type: 'post', ...subject } },
  { on: 'sender', expect: { type: 'ok' } },
];

export function boxProject(manifest = {}, files: Files = {}): string {
  const schemas = {
    ...Object.fromEntries(
      ['count', 'counted', 'watch', 'idle', 'unwatch', 'compose', 'ok', 'loading'].map((type) => [type, message(type)]),
    ),
    login: message('login', { user: word, password: word }, { user: 'ann', password: 'key' }),
    welcome: message('welcome', { token: word }, { token: 'abc' }),
    create: message(
      'create',
      { name: word, token: word, tag: { type: 'integer', minimum: 1, maximum: 99 } },
      { name: 'inbox', token: 'abc', tag: 1 },
    ),
    post: message('post', { subject: word }, { subject: 'hello' }),
    mail: message('mail', { subject: word }, { subject: 'hello' }),
    error: message('error', { code: word }, { code: 'bad' }),
    line: { type: 'string', pattern: '^[a-z ]{1,20}$' },
    end: { const: '.' },
  };
  return scratchFolder({
    'spec/box/protocol.json': { ...MANIFEST, ...manifest },
    'spec/box/spec.md': `# Mailbox\n\n${requirements.map((name) => `- **BOX-${name}** It MUST be so.\n`).join('')}`,
    ...Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`schemas/box/${name}.json`, schema])),
    'suites/box/transcripts/once.yaml': {
      formatVersion: 1,
      requirements: ['BOX-ONCE'],
      steps: [{ reach: 'watching' }, ...post, { expectOnePush: subject, waitMs: 40 }],
    },
    'suites/box/transcripts/unwatch.yaml': {
      formatVersion: 1,
      requirements: ['BOX-UNWATCH'],
      steps: [
        { reach: 'watching' },
        { send: { type: 'unwatch' } },
        { expect: { type: 'ok' } },
        ...post,
        { expectSilence: true },
      ],
    },
    'suites/box/transcripts/body.yaml': {
      formatVersion: 1,
      requirements: ['BOX-BODY'],
      steps: [
        { sendRaw: '{"type":"compose"}\n' },
        { expect: { type: 'ok' } },
        { steps: [{ send: 'a line' }], times: 3 },
        { expectSilence: true },
        { send: '.' },
        { expect: { type: 'ok', lines: 3 } },
      ],
    },
    ...files,
  });
}
