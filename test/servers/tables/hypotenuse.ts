import { alsoBreaking, table } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { decodeUtf8, prefixed } from '../protocols/bytes.js';
import { frame, type Hooks, hypotenuse } from '../protocols/hypotenuse.js';
import { jsonRows, refusing, typedIntegerRow } from './json.js';
import { DELIVERY, transportRows } from './transport.js';

const naive = (a: number, b: number): number => Math.sqrt(a * a + b * b);
const isOrdinary = (side: number): boolean => side === 0 || (Math.abs(side) >= 1e-150 && Math.abs(side) <= 1e150);

/** Reads the numbers of these members through `convert`. */
const reading =
  (keys: string[], convert: (value: number) => unknown): Hooks['member'] =>
  (request, key) => {
    const value = request[key];
    return keys.includes(key) && typeof value === 'number' ? convert(value) : value;
  };

const converting =
  (convert: (value: unknown) => unknown): Hooks['member'] =>
  (request, key) =>
    convert(request[key]);

function sayGoodbye(link: Link): void {
  link.send(frame('{"operation":0}'));
  link.send(frame('{\n  "operation": 0\n}'));
  link.close();
}

export const hypotenuseTable = table(hypotenuse, [
  ...alsoBreaking(transportRows, {
    'one-read-is-one-message': ['COM-SIZE-LARGE'],
    'deaf-after-bad-input': ['HYP-ERR-MALFORMED'],
  }),
  ...jsonRows(['operation', 'a', 'b']),
  typedIntegerRow('operation'),

  // The defects of the original server.
  { name: 'missing-side-is-error-0', breaks: 'HYP-ERR-MISSING', codes: { missing: 0 } },
  { name: 'malformed-is-an-internal-error', breaks: 'HYP-ERR-MALFORMED', codes: { malformed: -1, empty: -1 } },
  { name: 'truncates-the-operation', breaks: 'HYP-ERR-TYPE', member: reading(['operation'], Math.trunc) },
  { name: 'misreads-parts-100-ms-apart', breaks: 'COM-SPLIT', patienceMs: 100 },
  {
    name: 'writes-a-bare-infinity',
    breaks: 'COM-JSON-VALID',
    also: ['HYP-EXTREME-RESULT'],
    hypot: naive,
    accepts: () => true,
    stringify: (reply) => JSON.stringify(reply).replaceAll(':null', ':Infinity'),
  },

  // Framing and sockets.
  { name: 'writes-no-length', breaks: 'COM-FRAME', frame: (text) => Buffer.from(`${text}\n`) },
  {
    name: 'length-counts-itself',
    breaks: 'COM-FRAME',
    frame: (text) => prefixed(4, Buffer.from(text), text.length + 4),
  },
  {
    name: 'writes-a-little-endian-length',
    breaks: 'COM-FRAME',
    frame: (text) => Buffer.concat([frame(text).subarray(0, 4).reverse(), Buffer.from(text)]),
  },
  {
    name: 'length-in-characters',
    breaks: 'COM-JSON-VALID',
    also: ['COM-FRAME'],
    frame: (text) => prefixed(4, Buffer.from(text), text.length),
    error: (error) => ({ error, message: 'Ungültige Anfrage' }),
  },
  { name: 'keeps-the-length-in-a-short', breaks: 'COM-SIZE', readLength: (header) => header.readInt16BE(2) },
  { name: 'buffer-of-64-kib', breaks: 'COM-SIZE-LARGE', bufferSize: 65_536 },
  { name: 'reads-the-length-in-one-read', breaks: 'COM-SPLIT', headerInOneRead: 4 },
  { name: 'one-buffer-for-all-connections', breaks: 'COM-ISOLATED', sharedBuffer: 'cleared' },
  { name: 'one-message-for-each-read', breaks: 'COM-JOINED', joined: 'rest-waits-for-next-read' },
  { name: 'workers-reply-out-of-order', breaks: 'COM-JOINED', batches: 'reversed' },
  { name: 'closes-after-50-messages', breaks: 'COM-KEEP-OPEN', maxMessages: 50 },
  { name: 'accepts-in-the-serving-thread', breaks: 'COM-CONCURRENT', workers: 1 },
  { name: 'dies-on-a-bad-length', breaks: 'COM-SURVIVE', on: { 'bad-frame': 'die' } },
  { name: 'dies-on-bad-json', breaks: 'COM-SURVIVE', on: { 'bad-input': 'die' } },
  { name: 'dies-of-sigpipe', breaks: 'COM-SURVIVE', delayMs: 3, inPieces: true, on: { 'broken-pipe': 'die' } },
  { name: 'serves-one-client-and-exits', breaks: 'COM-SURVIVE', workers: 1, on: { leave: 'die' } },
  {
    name: 'keeps-the-last-clients-bytes',
    breaks: 'COM-SURVIVE',
    also: ['COM-CONCURRENT'],
    workers: 1,
    sharedBuffer: 'stale',
  },

  // JSON.
  {
    name: 'wants-members-in-order',
    breaks: 'COM-JSON-SPELLING',
    parse: refusing((_text, request) =>
      /\bb,.*\b(a|operation)\b|\ba,.*\boperation\b/.test(Object.keys(request).join()),
    ),
  },
  {
    name: 'knows-no-capital-exponent',
    breaks: 'COM-JSON-SPELLING',
    parse: refusing((text) => /"[ab]"\s*:\s*[-\d.]+E/.test(text)),
  },
  {
    name: 'decodes-as-ascii',
    breaks: 'COM-JSON-UNKNOWN',
    decode: (payload) => (payload.some((byte) => byte > 127) ? '' : decodeUtf8(payload)),
  },
  { name: 'replaces-invalid-utf-8', breaks: 'COM-JSON-STRICT', decode: (payload) => payload.toString() },

  // Arithmetic.
  {
    name: 'result-as-float32',
    breaks: 'HYP-RESULT',
    also: ['HYP-EXTREME-RESULT'],
    hypot: (a, b) => (Math.hypot(a, b) < 3e38 ? Math.fround(Math.hypot(a, b)) : Math.hypot(a, b)),
  },
  {
    name: 'prints-six-decimals',
    breaks: 'HYP-RESULT',
    also: ['HYP-EXTREME-RESULT'],
    hypot: (a, b) => Number(Math.hypot(a, b).toFixed(6)),
  },
  {
    name: 'prints-eleven-digits',
    breaks: 'HYP-RESULT',
    also: ['HYP-EXTREME-RESULT'],
    hypot: (a, b) => Number(Math.hypot(a, b).toPrecision(11)),
  },
  {
    name: 'squares-integers-in-32-bits',
    breaks: 'HYP-RESULT',
    hypot: (a, b) =>
      a === (a | 0) && b === (b | 0) ? Math.sqrt((Math.imul(a, a) + Math.imul(b, b)) >>> 0) : Math.hypot(a, b),
  },
  {
    name: 'wrong-after-40-results',
    breaks: 'HYP-RESULT',
    sometimes: [...DELIVERY, 'HYP-NEGATIVE', 'HYP-EXTREME-RESULT'],
    hypot: (a, b, served) => Math.hypot(a, served < 40 ? b : 0),
  },
  {
    name: 'truncates-the-sides',
    breaks: 'HYP-REPLY',
    also: ['HYP-RESULT', 'HYP-EXTREME-RESULT'],
    member: reading(['a', 'b'], Math.trunc),
  },
  { name: 'takes-zero-for-missing', breaks: 'HYP-REPLY', member: reading(['a', 'b'], (side) => side || undefined) },
  {
    name: 'omits-the-sides',
    breaks: 'HYP-REPLY',
    also: ['HYP-EXTREME'],
    success: (_a, _b, result) => ({ operation: 1, result }),
  },
  {
    name: 'result-as-a-string',
    breaks: 'HYP-REPLY',
    also: ['HYP-EXTREME'],
    success: (a, b, result) => ({ operation: 1, a, b, result: `${result}` }),
  },
  {
    name: 'sorts-the-sides',
    breaks: 'HYP-REPLY',
    success: (a, b, result) => ({ operation: 1, a: Math.min(a, b), b: Math.max(a, b), result }),
  },
  { name: 'drops-the-sign-of-a-side', breaks: 'HYP-NEGATIVE', member: reading(['a', 'b'], Math.abs) },
  {
    name: 'overflow-gives-null',
    breaks: 'HYP-EXTREME',
    also: ['HYP-EXTREME-RESULT'],
    hypot: naive,
    accepts: () => true,
  },
  { name: 'underflows-to-zero', breaks: 'HYP-EXTREME-RESULT', hypot: naive },

  // Shutdown.
  { name: 'ignores-the-shutdown', breaks: 'HYP-SHUTDOWN', shutdown: () => {} },
  { name: 'gives-notice-and-stays', breaks: 'HYP-SHUTDOWN', shutdown: (link) => link.send(frame('{"operation":0}')) },
  {
    name: 'says-bye-at-shutdown',
    breaks: 'HYP-SHUTDOWN',
    shutdown(link) {
      link.send(frame('{"message":"Bye"}'));
      link.close();
    },
  },
  { name: 'shutdown-ends-the-server', breaks: 'HYP-SHUTDOWN-OTHERS', shutdown: (link) => link.react('die') },
  {
    name: 'shutdown-closes-everyone',
    breaks: 'HYP-SHUTDOWN-OTHERS',
    shutdown: (link, others) => [link, ...others].forEach(sayGoodbye),
  },

  // Errors.
  {
    name: 'error-without-a-message',
    breaks: 'HYP-ERR-FORM',
    also: ['HYP-EXTREME', 'COM-JSON-STRICT'],
    error: (error) => ({ error }),
  },
  {
    name: 'error-code-as-a-string',
    breaks: 'HYP-ERR-FORM',
    also: [
      'HYP-ERR-MALFORMED',
      'HYP-ERR-MISSING',
      'HYP-ERR-NOT-OBJECT',
      'HYP-ERR-OPERATION',
      'HYP-ERR-TYPE',
      'HYP-EXTREME',
      'COM-JSON-STRICT',
    ],
    error: (code, message) => ({ error: `${code}`, message }),
  },
  { name: 'empty-payload-is-an-empty-object', breaks: 'HYP-ERR-MALFORMED', codes: { empty: 3 } },
  { name: 'casts-to-an-object', breaks: 'HYP-ERR-NOT-OBJECT', codes: { notObject: -1 } },
  { name: 'unknown-operation-is-error-2', breaks: 'HYP-ERR-OPERATION', codes: { unknownOperation: 2 } },
  {
    name: 'wraps-the-operation-to-32-bits',
    breaks: 'HYP-ERR-OPERATION',
    member: reading(['operation'], (n) => (Number.isInteger(n) ? n | 0 : n)),
  },
  {
    name: 'negative-operation-shuts-down',
    breaks: 'HYP-ERR-OPERATION',
    member: reading(['operation'], (n) => (Number.isInteger(n) ? Math.max(n, 0) : n)),
  },
  {
    name: 'takes-numeric-strings',
    breaks: 'HYP-ERR-TYPE',
    member: converting((value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value)),
  },
  {
    name: 'takes-booleans-for-numbers',
    breaks: 'HYP-ERR-TYPE',
    member: converting((value) => (typeof value === 'boolean' ? Number(value) : value)),
  },
  { name: 'null-is-an-internal-error', breaks: 'HYP-ERR-TYPE', codes: { null: -1 } },
  {
    name: 'missing-b-is-zero',
    breaks: 'HYP-ERR-MISSING',
    member: (request, key) => (key === 'b' && !('b' in request) ? 0 : request[key]),
  },
  { name: 'missing-operation-is-unknown', breaks: 'HYP-ERR-MISSING', codes: { noOperation: 1 } },
  {
    name: 'closes-without-an-operation',
    breaks: 'HYP-ERR-STAYS-OPEN',
    afterError: (link, fault) => void (fault === 'noOperation' && sayGoodbye(link)),
  },
  { name: 'deaf-after-an-error', breaks: 'COM-NOT-DEAF', afterError: (link) => link.react('deaf') },

  { name: 'takes-140-ms-a-reply', legal: true, delayMs: 140 },
  { name: 'closes-after-an-error', legal: true, warns: ['HYP-ERR-STAYS-OPEN'], afterError: (link) => link.close() },
  {
    name: 'gives-notice-and-resets-after-an-error',
    legal: true,
    warns: ['HYP-ERR-STAYS-OPEN'],
    afterError: sayGoodbye,
    resets: true,
  },
  { name: 'gives-notice-of-shutdown', legal: true, shutdown: sayGoodbye },
  { name: 'never-notices-a-client-leave', legal: true, warns: ['COM-CLOSE'], lingers: true },
  { name: 'says-that-it-is-busy', legal: true, perSecond: 8, whenBusy: 'Too many connections\n' },
  { name: 'behind-a-proxy-that-opens-first', legal: true, start: true, readyAfterMs: 5000 },
  { name: 'deaf-after-a-bad-length', legal: true, on: { 'bad-frame': 'deaf' } },
  { name: 'pool-of-two-threads', legal: true, workers: 2 },
  { name: 'turns-a-second-client-away', legal: true, warns: ['COM-CONCURRENT'], workers: 1, turnsAwayAfterMs: 400 },
  {
    name: 'refuses-negative-sides',
    legal: true,
    accepts: (a, b, result) => a >= 0 && b >= 0 && Number.isFinite(result),
  },
  { name: 'refuses-extreme-sides', legal: true, hypot: naive, accepts: (a, b) => isOrdinary(a) && isOrdinary(b) },
  { name: 'overflow-is-an-internal-error', legal: true, codes: { outOfRange: -1 } },
  { name: 'prints-fourteen-digits', legal: true, hypot: (a, b) => Number(Math.hypot(a, b).toPrecision(14)) },
  {
    name: 'picks-the-other-codes',
    legal: true,
    codes: { notObject: 0, null: 3, fractionalOperation: 1, hugeOperation: 2 },
  },
  { name: 'terse-errors', legal: true, codes: { notObject: 3 }, error: (error) => ({ message: '', error }) },
]);
