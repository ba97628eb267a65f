import { createHash } from 'node:crypto';
import { alsoBreaking, table, without } from '../harness/table.js';
import { isObject } from '../protocols/json.js';
import { reaper, register } from '../protocols/reaper.js';
import { jsonRows, typedIntegerRow } from './json.js';
import { idRows, transportRows } from './transport.js';

const { response } = reaper.correct;
const withClasses = { classes: ['game', 'chat'], options: { identifier: 'game' } };
const withKey = { options: { key: 'clé secrète' } };

export const reaperTable = table(reaper, [
  // Among them is the original's deafness after a line that is not JSON.
  ...alsoBreaking(without(transportRows, 'closes-after-one-message', 'writes-the-c-terminator'), {
    'one-read-is-one-message': ['COM-SIZE-LARGE'],
    'replies-twice': ['RPR-PING', 'RPR-STOP'],
  }),
  { name: 'closes-after-register-and-one-more', breaks: 'COM-KEEP-OPEN', maxMessages: 2 },
  {
    name: 'writes-the-c-terminator',
    breaks: 'COM-JSON-VALID',
    mangleWrite: (bytes) => Buffer.concat([bytes, Buffer.of(0)]),
  },
  ...alsoBreaking(idRows, { 'workers-share-the-request': ['RPR-STRAY', 'RPR-UNKNOWN', 'RPR-VOID', 'COM-JSON-STRICT'] }),
  ...jsonRows(['type', 'id', 'data'], ' '),
  typedIntegerRow('id'),

  // The other defects of the original server.
  { name: 'register-gets-status-0', breaks: 'RPR-REGISTER', register: () => ({ status: 0 }) },
  { name: 'stop-gets-status-0', breaks: 'RPR-STOP-BYE', stop: { status: 0 } },
  { name: 'deaf-after-a-voiding-request', breaks: 'RPR-VOID', voiding: (link) => void link.react('deaf') },
  {
    name: 'deaf-after-null-data',
    breaks: 'COM-NOT-DEAF',
    inspect: ({ data }, link) => void (data === null && link.react('deaf')),
  },
  {
    name: 'loses-what-comes-with-register',
    breaks: 'COM-JOINED',
    ...withClasses,
    mangleRead: (chunk) =>
      chunk.includes('"register"') && chunk.includes('\n') ? chunk.subarray(0, chunk.indexOf('\n') + 1) : chunk,
  },
  {
    name: 'ignores-register-without-data',
    breaks: 'RPR-REGISTER-NONE',
    ...withClasses,
    register: (data, classes) => (data === undefined ? undefined : register(data, classes)),
  },

  { name: 'ends-lines-with-cr', breaks: 'COM-FRAME', lineEnd: '\r' },
  {
    name: 'wraps-its-base64',
    breaks: 'COM-FRAME',
    ...withKey,
    base64: (bytes) => bytes.toString('base64').replace(/.{76}/g, '$&\r\n'),
  },
  {
    name: 'hashes-the-key-as-latin-1',
    breaks: 'COM-ANSWER',
    ...withKey,
    aesKey: (key) => createHash('sha256').update(key, 'latin1').digest(),
  },
  {
    name: 'chokes-on-cr',
    breaks: 'RPR-LINE-END',
    chomp: (line) => (line.at(-2) === 0x0d ? Buffer.alloc(0) : line.subarray(0, -1)),
  },
  { name: 'answers-voiding-requests', breaks: 'RPR-VOID', voiding: () => ({ status: 200 }) },
  { name: 'unknown-type-succeeds', breaks: 'RPR-UNKNOWN', unknown: () => ({ status: 200 }) },
  { name: 'closes-on-an-unknown-type', breaks: 'RPR-UNKNOWN', unknown: (link) => void link.close() },
  { name: 'answers-a-stray-response', breaks: 'RPR-STRAY', stray: () => ({ status: 404 }) },
  { name: 'closes-on-a-stray-response', breaks: 'RPR-STRAY', stray: (link) => void link.close() },
  {
    name: 'does-not-repeat-the-identifier',
    breaks: 'RPR-REGISTER',
    ...withClasses,
    register: (data, classes) => ({ status: register(data, classes).status }),
  },
  {
    name: 'unknown-identifier-gets-400',
    breaks: 'RPR-REGISTER-UNKNOWN',
    ...withClasses,
    register: (data, classes) => (register(data, classes).status === 200 ? register(data, classes) : { status: 400 }),
  },
  {
    name: 'no-identifier-gets-404',
    breaks: 'RPR-REGISTER-NONE',
    ...withClasses,
    register: (data, classes) => register({ identifier: '', ...(isObject(data) && data) }, classes),
  },
  { name: 'insists-on-register', breaks: 'RPR-REGISTER-OPTIONAL', servesStrangers: false },
  { name: 'pong-as-a-string', breaks: 'RPR-PING', ping: { status: 200, pong: 'true' } },
  {
    name: 'id-as-int32',
    breaks: 'RPR-PING',
    response: (id, answer, served) => response(Number(id) | 0, answer, served),
  },
  {
    name: 'counts-its-own-ids',
    breaks: 'RPR-PING',
    also: ['RPR-STOP', 'RPR-UNKNOWN'],
    response: (_id, answer, served) => response(served, answer, served),
  },
  { name: 'closes-on-stop-without-a-response', breaks: 'RPR-STOP', stop: undefined },

  { name: 'has-classes', legal: true, ...withClasses },
  { name: 'closes-after-a-refusal', legal: true, ...withClasses, afterRefusal: (link) => link.close(), resets: true },
  { name: 'encrypts', legal: true, ...withKey },
  {
    name: 'has-classes-and-encrypts-with-crlf',
    legal: true,
    ...withClasses,
    options: { ...withClasses.options, ...withKey.options },
    lineEnd: '\r\n',
  },
  { name: 'no-classes-but-given-an-identifier', legal: true, options: withClasses.options },
  { name: 'ignores-unknown-types-and-stays-after-stop', legal: true, unknown: () => undefined, afterStop: () => {} },
  {
    name: 'sends-requests-of-its-own',
    legal: true,
    chatter: (id) => [
      { type: 'ping', id },
      { type: 'news', data: { id, status: 200 } },
    ],
  },
]);
