import type { Row } from '../harness/table.js';

/** What any server can get wrong about sockets, and what it may do with them. */
export const transportRows: Row[] = [
  { name: 'never-answers', breaks: 'COM-ANSWER', onAccept: 'deaf' },
  { name: 'closes-at-once', breaks: 'COM-ANSWER', onAccept: 'close' },
  { name: 'replies-twice', breaks: 'COM-NO-EXTRA', mangleWrite: (bytes) => Buffer.concat([bytes, bytes]) },
  {
    name: 'writes-the-c-terminator',
    breaks: 'COM-NO-EXTRA',
    mangleWrite: (bytes) => Buffer.concat([bytes, Buffer.of(0)]),
  },
  { name: 'closes-after-one-message', breaks: 'COM-KEEP-OPEN', maxMessages: 1 },
  { name: 'buffer-of-8-kib', breaks: 'COM-SIZE', bufferSize: 8192 },
  { name: 'one-read-is-one-message', breaks: 'COM-SPLIT', patienceMs: 0 },
  { name: 'drops-what-follows-the-first-message', breaks: 'COM-JOINED', joined: 'drops-rest' },
  { name: 'dies-on-a-reset', breaks: 'COM-SURVIVE', on: { reset: 'die' } },
  { name: 'dies-on-an-empty-connection', breaks: 'COM-SURVIVE', on: { 'silent-leave': 'die' } },
  { name: 'spins-at-eof-inside-a-message', breaks: 'COM-SURVIVE', on: { 'mid-message': 'hang' } },
  { name: 'deaf-after-bad-input', breaks: 'COM-NOT-DEAF', on: { 'bad-input': 'deaf' } },
  { name: 'one-socket-for-all-connections', breaks: 'COM-ISOLATED', sharedSocket: true, delayMs: 1 },
  { name: 'drops-its-reply-at-a-half-close', breaks: 'COM-HALF-CLOSE', closesAtFin: true, delayMs: 4 },

  { name: 'one-connection-at-a-time', legal: true, warns: ['COM-CONCURRENT'], workers: 1 },
  {
    name: 'turns-away-until-it-has-rested',
    legal: true,
    warns: ['COM-CONCURRENT'],
    workers: 1,
    turnsAwayAfterMs: 1,
    restsMs: 40,
  },
  { name: 'one-at-a-time-with-an-idle-timeout', legal: true, warns: ['COM-CONCURRENT'], workers: 1, idleMs: 1500 },
  { name: 'three-connections-at-once', legal: true, workers: 3, turnsAwayAfterMs: 1 },
  { name: 'ten-connections-a-second', legal: true, perSecond: 10 },
  { name: 'waits-for-the-rest-of-a-message', legal: true, warns: ['COM-CONCURRENT'], blocksOnRead: true },
  { name: 'resets-to-close', legal: true, resets: true },
  { name: 'replies-in-pieces', legal: true, inPieces: true },
  { name: 'replies-in-batches', legal: true, batches: 'in-order' },
  { name: 'refuses-large-messages', legal: true, warns: ['COM-SIZE-LARGE'], bufferSize: 34_000 },
];

/** For protocols whose replies repeat the request, so that they differ and can fill a send buffer. */
export const echoRows: Row[] = [
  { name: 'one-reply-for-all-connections', breaks: 'COM-ISOLATED', sharedReply: true, delayMs: 1 },
  { name: 'ignores-a-short-write', breaks: 'COM-LATE-READER', whenFull: 'drops' },
  { name: 'one-writer-for-all-connections', legal: true, warns: ['COM-CONCURRENT'], whenFull: 'blocks' },
];

/** For protocols whose replies carry the id of their request. */
export const idRows: Row[] = [
  { name: 'workers-share-the-request', breaks: 'COM-ID-MATCH', joined: 'last-overwrites-all' },
  { name: 'replies-out-of-order', legal: true, batches: 'reversed' },
  { name: 'closes-on-bad-input', legal: true, on: { 'bad-input': 'close' } },
];

/** A defect that shows only on an old connection is blamed on whichever way of sending a request meets it. */
export const DELIVERY = [
  ...['COM-JOINED', 'COM-SPLIT', 'COM-KEEP-OPEN', 'COM-SIZE', 'COM-SIZE-LARGE'],
  ...['COM-JSON-SPELLING', 'COM-JSON-INTEGER', 'COM-JSON-UNKNOWN'],
];
