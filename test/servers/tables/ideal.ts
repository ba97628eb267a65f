import { setTimeout as sleep } from 'node:timers/promises';
import { alsoBreaking, table, without } from '../harness/table.js';
import { prefixed, writeUtf } from '../protocols/bytes.js';
import { ideal } from '../protocols/ideal.js';
import { jsonRows, typedIntegerRow } from './json.js';
import { idRows, transportRows } from './transport.js';

const { fetch, sha256 } = ideal.correct;

export const idealTable = table(ideal, [
  // The test profile asks for uploads of 1 MiB.
  ...without(transportRows, 'refuses-large-messages'),
  ...idRows,
  ...alsoBreaking(without(jsonRows(['hash', 'command', 'files', 'data', 'with', 'names', 'ms']), 'parses-leniently'), {
    'fails-on-unknown-members': ['IDL-RESPONSE'],
  }),
  typedIntegerRow('hash'),

  { name: 'writes-lines', breaks: 'COM-FRAME', frame: (text) => Buffer.from(`${text}\n`) },
  { name: 'writes-standard-utf-8', breaks: 'COM-FRAME', frame: (text) => prefixed(2, Buffer.from(text)) },
  { name: 'reads-a-signed-length', breaks: 'COM-SIZE', readLength: (header) => header.readInt16BE() },
  { name: 'dies-on-bad-json', breaks: 'COM-SURVIVE', on: { 'bad-input': 'die' } },
  { name: 'counts-its-own-hashes', breaks: 'IDL-RESPONSE', features: [], hash: (_hash, served) => served + 1 },
  { name: 'ignores-unknown-commands', breaks: 'COM-ANSWER', unknown: () => undefined },
  { name: 'status-as-a-string', breaks: 'IDL-RESPONSE', unknown: () => ({ status: '404' }) },
  { name: 'status-1-means-failure', breaks: 'IDL-RESPONSE', unknown: () => ({ status: 1 }) },
  { name: 'hash-as-float32', breaks: 'IDL-RESPONSE', hash: (hash) => Math.fround(hash) },
  { name: 'drops-a-response-that-is-too-long', breaks: 'IDL-RESPONSE', tooLong: undefined },
  { name: 'hash-as-int32', breaks: 'IDL-HASH-LARGE', hash: (hash) => Math.min(hash, 2 ** 31 - 1) },
  { name: 'negative-status', breaks: 'IDL-STATUS', unknown: () => ({ status: -1 }) },
  { name: 'push-without-a-status', legal: true, welcome: [{ data: 'welcome' }] },
  { name: 'push-with-a-text-status', breaks: 'IDL-PUSH', welcome: [{ status: 'ok' }] },
  {
    name: 'push-lists-files',
    breaks: 'IDL-PUSH',
    welcome: [{ status: 200, files: [{ name: 'a', size: 0, type: '' }] }],
  },
  { name: 'echo-drops-falsy-data', breaks: 'IDL-KIT-ECHO', echo: (data) => data || undefined },
  { name: 'echo-trims', breaks: 'IDL-KIT-ECHO', echo: (data) => (typeof data === 'string' ? data.trim() : data) },
  {
    name: 'sha-256-as-a-big-integer',
    breaks: 'IDL-KIT-UPLOAD',
    sha256: (content) => ideal.correct.sha256(content).replace(/^0+/, ''),
  },
  { name: 'takes-any-token', breaks: 'IDL-KIT-AUTH', isToken: () => true },
  {
    name: 'takes-a-prefix-of-the-token',
    breaks: 'IDL-KIT-AUTH',
    isToken: (sent, token) => typeof sent === 'string' && token.startsWith(sent),
  },
  { name: 'takes-a-missing-token', breaks: 'IDL-KIT-AUTH', isToken: (sent, token) => (sent ?? token) === token },
  { name: 'one-session-for-all', breaks: 'IDL-KIT-SESSION', sharedSession: true },
  { name: 'upper-case-digest', breaks: 'IDL-KIT-UPLOAD', sha256: (content) => sha256(content).toUpperCase() },
  {
    name: 'reads-uploads-as-text',
    breaks: 'IDL-KIT-UPLOAD',
    sha256: (content) => sha256(Buffer.from(content.toString())),
  },
  {
    name: 'keeps-the-first-upload',
    breaks: 'IDL-KIT-DOWNLOAD',
    store: (files, { name, content }) => void files.set(name, files.get(name) ?? content),
  },
  {
    name: 'skips-unknown-files',
    breaks: 'IDL-KIT-DOWNLOAD',
    fetch: (files, names) =>
      fetch(
        files,
        names.filter((name) => files.has(name)),
      ),
  },
  {
    name: 'downloads-in-upload-order',
    breaks: 'IDL-KIT-DOWNLOAD',
    fetch: (files, names) =>
      fetch(files, names) &&
      fetch(
        files,
        [...files.keys()].filter((name) => names.includes(name)),
      ),
  },
  {
    name: 'stores-names-in-lower-case',
    breaks: 'IDL-KIT-DOWNLOAD',
    store: (files, { name, content }) => void files.set(name.toLowerCase(), content),
  },
  {
    name: 'takes-an-overlong-name-for-an-empty-file',
    breaks: 'IDL-KIT-DOWNLOAD',
    fetch: (files, names) =>
      names.some((name) => name.length > 255)
        ? names.map((name) => ({ name, content: Buffer.alloc(0) }))
        : fetch(files, names),
  },
  {
    name: 'lists-files-without-a-type',
    breaks: 'IDL-KIT-DOWNLOAD',
    listing: ({ name, content }) => ({ name, size: content.length }),
  },
  {
    name: 'block-name-in-standard-utf-8',
    breaks: 'COM-FRAME',
    block: ({ name, content }) => Buffer.concat([prefixed(2, Buffer.from(name)), prefixed(8, content)]),
  },
  {
    name: 'block-size-in-four-bytes',
    breaks: 'COM-FRAME',
    block: ({ name, content }) => Buffer.concat([writeUtf(name), prefixed(4, content)]),
  },
  {
    name: 'announces-to-the-others',
    breaks: 'IDL-KIT-ANNOUNCE',
    audience: (links, sender) => links.filter((link) => link !== sender),
  },
  { name: 'announces-to-the-sender', breaks: 'IDL-KIT-ANNOUNCE', audience: (_links, sender) => [sender] },
  { name: 'does-not-wait', breaks: 'IDL-KIT-DELAY', delay: (_ms, respond) => respond() },
  {
    name: 'sleeps-in-the-reading-thread',
    breaks: 'IDL-KIT-DELAY',
    delay: (ms, respond) => sleep(ms + 1).then(respond),
  },

  { name: 'no-test-profile', legal: true, features: [] },
  { name: 'part-of-the-profile', legal: true, features: ['echo', 'upload', 'teleport'] },
  { name: 'everything-succeeds', legal: true, features: [], unknown: () => ({ status: 200, data: null, files: null }) },
  {
    name: 'status-0-and-no-files',
    legal: true,
    unknown: (command) => ({ status: 0, data: command.slice(0, 40), files: [] }),
  },
  { name: 'takes-only-ascii-names', legal: true, takesName: (name) => /^[\w.-]+$/.test(String(name)) },
  {
    name: 'loses-names-beyond-ascii',
    legal: true,
    store: (files, { name, content }) => void files.set(name.replace(/[^ -~]/g, '?'), content),
  },
  { name: 'takes-the-files-of-any-command', legal: true, takesAllFiles: true },
  {
    name: 'pushes-all-the-time',
    legal: true,
    welcome: [{ status: 200, data: 'welcome' }],
    chatter: [{ status: 7, data: { hash: 1 } }, { status: 0 }],
  },
  { name: 'has-its-own-token', legal: true, options: { token: 'sésame ouvre-toi' } },
]);
