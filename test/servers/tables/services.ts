import { alsoBreaking, type Row, table } from '../harness/table.js';
import { correctBoard } from '../protocols/board.js';
import { attempt, decodeModifiedUtf8, encodeModifiedUtf8, prefixed, writeUtf } from '../protocols/bytes.js';
import { isObject } from '../protocols/json.js';
import { correctStream, LONG_STRING, REFERENCE, RESET } from '../protocols/object-stream.js';
import { exactSum, type Hooks, services } from '../protocols/services.js';
import { jsonRows, parseLeniently } from './json.js';
import { DELIVERY, echoRows, transportRows } from './transport.js';

const MEMBERS = ['type', 'data', 'num1', 'num2', 'nums', 'findchar', 'find', 'count', 'view', 'name', 'story'];
const { refuses, show, load } = correctBoard;

const allCodesBut = (code: number): number[] => correctStream.typeCodes.filter((other) => other !== code);
const hasScalarNums = (request: unknown): boolean =>
  isObject(request) && request.type === 'addmany' && 'nums' in request && !Array.isArray(request.nums);

/** What org.json converts unasked. */
const coerceScalars: Hooks['coerce'] = (value, kind, key) => {
  if (kind === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  return key.startsWith('num') && kind === 'String' && Number.isInteger(value) ? String(value) : value;
};

/** The habits of the servers that grew from the course's starter code. */
const fragile: Row<Hooks> = {
  name: 'fragile',
  breaks: 'COM-SURVIVE',
  workers: 1,
  on: { 'no-header': 'die' },
  echo: (data) => `Here is your echo: ${data}`,
  inspect(payload, request) {
    if (payload.toString().startsWith('[')) throw new Error('A JSONObject text must begin with {');
    if (isObject(request) && 'type' in request && typeof request.type !== 'string')
      throw new Error('type is not a string');
    if (hasScalarNums(request)) throw new Error('nums is not a JSONArray');
  },
};

export const servicesTable = table(services, [
  ...echoRows,
  ...alsoBreaking(transportRows, {
    'one-read-is-one-message': ['COM-SIZE-LARGE'],
    'deaf-after-bad-input': ['SVC-ERR-MALFORMED'],
  }),
  ...jsonRows(MEMBERS),

  // The defects of public servers.
  fragile,
  { ...fragile, name: 'fragile-and-restarted', start: true },
  { name: 'dies-on-bad-json', breaks: 'COM-SURVIVE', start: true, on: { 'bad-input': 'die' } },
  {
    name: 'dies-on-scalar-nums',
    breaks: 'COM-SURVIVE',
    inspect: (_payload, request, link) => void (hasScalarNums(request) && link.react('die')),
  },
  {
    name: 'forgets-an-acknowledged-entry',
    breaks: 'SVC-BOARD-KEEP',
    also: ['SVC-BOARD-UNIQUE'],
    append: () => {},
    show: (entries, added) => show(added ? [...entries, added] : entries),
  },
  { name: 'sum-wraps-around', breaks: 'SVC-OVERFLOW', sum: (operands) => exactSum(operands) | 0 },
  { name: 'offers-no-storyboard', breaks: 'SVC-ALL', offers: ['echo', 'add', 'addmany', 'charcount'] },

  // The stream.
  {
    name: 'replies-as-an-object-stream',
    breaks: 'COM-FRAME',
    frame: (text) => Buffer.concat([Buffer.from('aced000574', 'hex'), writeUtf(text)]),
  },
  { name: 'writes-standard-utf-8', breaks: 'COM-FRAME', frame: (text) => prefixed(2, Buffer.from(text)) },
  {
    name: 'length-in-characters',
    breaks: 'COM-JSON-VALID',
    also: ['COM-FRAME'],
    frame: (text) => prefixed(2, encodeModifiedUtf8(text), text.length),
  },
  {
    name: 'reads-standard-utf-8',
    breaks: 'SVC-ECHO',
    also: ['SVC-BOARD-ADD', 'SVC-COUNT-LENGTH', 'COM-JSON-STRICT'],
    decode: (payload) => payload.toString(),
  },
  { name: 'reads-a-signed-length', breaks: 'COM-SIZE', readLength: (bytes) => bytes.readInt16BE() },
  {
    name: 'decodes-each-read-alone',
    breaks: 'COM-SPLIT',
    mangleRead: (chunk, waiting) =>
      waiting.length > 3 ? Buffer.from(chunk.toString('latin1').replace(/^[\x80-\xbf]/, '?'), 'latin1') : chunk,
  },
  {
    name: 'knows-no-long-strings',
    breaks: 'SVC-STREAM-LONG',
    also: ['COM-SIZE-LARGE'],
    typeCodes: allCodesBut(LONG_STRING),
  },
  { name: 'knows-no-references', breaks: 'SVC-STREAM-REFERENCE', typeCodes: allCodesBut(REFERENCE) },
  { name: 'reference-means-the-last-string', breaks: 'SVC-STREAM-REFERENCE', recall: (handles) => handles.at(-1) },
  {
    name: 'long-strings-get-no-handle',
    breaks: 'SVC-STREAM-REFERENCE',
    remember: (handles, text, code) => void (code !== LONG_STRING && handles.push(text)),
  },
  { name: 'knows-no-reset', breaks: 'SVC-STREAM-RESET', typeCodes: allCodesBut(RESET) },
  { name: 'keeps-handles-through-a-reset', breaks: 'SVC-STREAM-RESET', reset: () => {} },
  { name: 'dies-on-another-type-code', breaks: 'COM-SURVIVE', on: { 'bad-frame': 'die' } },

  // Echo.
  { name: 'echo-trims', breaks: 'SVC-ECHO', echo: (data) => data.trim() },
  { name: 'echo-stops-at-nul', breaks: 'SVC-ECHO', echo: (data) => data.replace(/\0.*/s, '') },
  {
    name: 'echo-is-a-format-string',
    breaks: 'SVC-ECHO',
    echo: (data) => data.replace(/%[sdn%]/g, (code) => (code === '%%' ? '%' : '')),
  },
  { name: 'echo-has-another-prefix', breaks: 'SVC-ECHO', echo: (data) => `Echo: ${data}` },
  {
    name: 'success-without-a-type',
    breaks: 'SVC-ECHO',
    also: ['SVC-ADD', 'SVC-ADDMANY', 'SVC-BOARD-VIEW', 'SVC-COUNT-FIND', 'SVC-COUNT-LENGTH'],
    success: (_type, members) => ({ ok: true, ...members }),
  },
  {
    name: 'escapes-only-quotes-and-backslashes',
    breaks: 'COM-JSON-VALID',
    stringify: (reply) =>
      JSON.stringify(reply).replace(/\\(?:u00[01].|.)/g, (escaped) =>
        /["\\]$/.test(escaped) ? escaped : JSON.parse(`"${escaped}"`),
      ),
  },

  // Sums.
  { name: 'sum-as-a-string', breaks: 'SVC-ADD', also: ['SVC-ADDMANY'], sum: (operands) => String(exactSum(operands)) },
  {
    name: 'sums-in-float32',
    breaks: 'SVC-ADD',
    also: ['SVC-ADDMANY'],
    sum: (operands) => Math.fround(exactSum(operands)),
  },
  {
    name: 'operands-are-digits-only',
    breaks: 'SVC-ADD',
    also: ['SVC-ADDMANY'],
    // Only a random case has a negative operand beside its fault, and a slow run makes fewer of those.
    sometimes: ['SVC-ERR-MISSING', 'SVC-ERR-TYPE-MESSAGE'],
    operand: (text) => (/^\d{1,10}$/.test(text) ? Number(text) : undefined),
  },
  {
    name: 'refuses-the-smallest-integer',
    breaks: 'SVC-ADD',
    also: ['SVC-ADDMANY'],
    operand: (text) => (/^-?\d+$/.test(text) && Math.abs(Number(text)) < 2 ** 31 ? Number(text) : undefined),
  },
  {
    name: 'wrong-after-20-sums',
    breaks: 'SVC-ADD',
    also: ['SVC-ADDMANY'],
    sometimes: DELIVERY,
    sum: (operands, served) => exactSum(operands) + (served < 20 ? 0 : 1),
  },
  {
    name: 'refuses-an-empty-list',
    breaks: 'SVC-ADDMANY',
    sum: (operands) => (operands.length > 0 ? exactSum(operands) : undefined),
  },
  {
    name: 'keeps-the-list-in-a-set',
    breaks: 'SVC-ADDMANY',
    coerce: (value) => (Array.isArray(value) ? [...new Set(value)] : value),
  },
  {
    name: 'number-operand-counts-as-zero',
    breaks: 'SVC-NUMBER-OPERAND',
    also: ['SVC-ERR-SCALAR'],
    coerce: (value, kind, key) =>
      key.startsWith('num') && kind === 'String' && typeof value === 'number' ? '0' : value,
  },

  // Counting.
  { name: 'counts-bytes', breaks: 'SVC-COUNT-LENGTH', length: (text) => Buffer.byteLength(text) },
  { name: 'counts-after-trimming', breaks: 'SVC-COUNT-LENGTH', length: (text) => text.trim().length },
  {
    name: 'find-ignores-case',
    breaks: 'SVC-COUNT-FIND',
    count: (text, find) => text.toLowerCase().split(find.toLowerCase()).length - 1,
  },
  {
    name: 'find-is-a-regex',
    breaks: 'SVC-COUNT-FIND',
    count: (text, find) => attempt(() => text.match(new RegExp(find, 'g'))?.length) ?? 0,
  },
  {
    name: 'find-misses-the-last-character',
    breaks: 'SVC-COUNT-FIND',
    count: (text, find) => text.slice(0, -1).split(find).length - 1,
  },
  { name: 'counts-in-a-byte', breaks: 'SVC-COUNT-FIND', count: (text, find) => (text.split(find).length - 1) % 256 },
  { name: 'find-is-one-byte', breaks: 'SVC-COUNT-FIND', isCharacter: (find) => Buffer.byteLength(find) === 1 },

  // The board.
  {
    name: 'board-without-users',
    breaks: 'SVC-BOARD-VIEW',
    show: (entries) => ({ storyboard: show(entries).storyboard }),
  },
  {
    name: 'board-as-one-string',
    breaks: 'SVC-BOARD-VIEW',
    show: (entries) => ({ ...show(entries), storyboard: entries.map(({ story }) => story).join('\n') }),
  },
  {
    name: 'newest-entry-first',
    breaks: 'SVC-BOARD-ADD',
    seed: [{ name: 'ann', story: 'It rained.' }],
    append: (entries, entry) => void entries.unshift(entry),
  },
  {
    name: 'trims-the-story',
    breaks: 'SVC-BOARD-ADD',
    append: (entries, { name, story }) => void entries.push({ name, story: story.trim() }),
  },
  {
    name: 'names-ignore-case',
    breaks: 'SVC-BOARD-CASE',
    refuses: (entries, { name }) => entries.some((entry) => entry.name.toLowerCase() === name.toLowerCase()),
  },
  {
    name: 'cuts-the-story-at-255',
    breaks: 'SVC-BOARD-ADD',
    append: (entries, { name, story }) => void entries.push({ name, story: story.slice(0, 255) }),
  },
  {
    name: 'refuses-a-repeated-story',
    breaks: 'SVC-BOARD-ADD',
    refuses: (entries, entry) => refuses(entries, entry) || entries.some(({ story }) => story === entry.story),
  },
  { name: 'a-board-for-each-connection', breaks: 'SVC-BOARD-KEEP', boardPerConnection: true },
  { name: 'shows-the-last-five', breaks: 'SVC-BOARD-KEEP', show: (entries) => show(entries.slice(-5)) },
  { name: 'takes-a-name-twice', breaks: 'SVC-BOARD-UNIQUE', refuses: () => false },
  {
    name: 'compares-only-the-last-name',
    breaks: 'SVC-BOARD-UNIQUE',
    refuses: (entries, entry) => refuses(entries.slice(-1), entry),
  },
  { name: 'checks-the-name-without-a-lock', breaks: 'SVC-BOARD-UNIQUE', unlockedMs: 30 },
  { name: 'writes-back-a-stale-board', breaks: 'SVC-BOARD-KEEP', staleMs: 30 },
  {
    name: 'refused-entry-replaces-the-story',
    breaks: 'SVC-BOARD-REFUSED',
    refuses(entries, entry) {
      const earlier = entries.find(({ name }) => name === entry.name);
      if (earlier) earlier.story = entry.story;
      return earlier !== undefined;
    },
  },
  { name: 'board-in-memory', breaks: 'SVC-BOARD-DURABLE', start: true, save: () => {} },
  {
    name: 'saves-after-acknowledging',
    breaks: 'SVC-BOARD-DURABLE',
    start: true,
    save: (write) => void setTimeout(write, 500),
  },
  { name: 'empties-its-file-once-read', breaks: 'SVC-BOARD-DURABLE', start: true, truncatesOnStart: true },
  { name: 'reloads-in-another-order', breaks: 'SVC-BOARD-DURABLE', start: true, load: (file) => load(file).reverse() },
  {
    name: 'reloads-as-latin-1',
    breaks: 'SVC-BOARD-DURABLE',
    start: true,
    load: (file) => load(Buffer.from(file.toString('latin1'))),
  },

  // Errors.
  {
    name: 'failure-without-ok',
    breaks: 'SVC-ERR-FORM',
    also: [
      'SVC-BOARD-UNIQUE',
      'SVC-ERR-MISSING',
      'SVC-ERR-TYPE',
      'SVC-ERR-UNSUPPORTED',
      'SVC-ERR-VALUE',
      'COM-JSON-STRICT',
      'SVC-ERR-SCALAR',
    ],
    failure: (message) => ({ message }),
  },
  {
    name: 'failure-of-type-error',
    breaks: 'SVC-ERR-FORM',
    failure: (message) => ({ type: 'error', ok: false, message }),
  },
  {
    name: 'closes-after-a-failure',
    breaks: 'SVC-ERR-STAYS-OPEN',
    also: ['SVC-BOARD-VIEW'],
    afterFailure: (link) => link.close(),
  },
  { name: 'rewords-not-json', breaks: 'SVC-ERR-MALFORMED', malformed: 'Request is not JSON' },
  {
    name: 'unsupported-lacks-the-full-stop',
    breaks: 'SVC-ERR-UNSUPPORTED',
    unsupported: (type) => `Type ${type} is not supported`,
  },
  {
    name: 'type-ignores-case',
    breaks: 'SVC-ERR-UNSUPPORTED',
    coerce: (value, _kind, key) => (key === 'type' && typeof value === 'string' ? value.toLowerCase() : value),
  },
  {
    name: 'blames-num1-for-num2',
    breaks: 'SVC-ERR-MISSING',
    missing: (key) => `Field ${key.replace('2', '1')} does not exist in request`,
  },
  {
    name: 'missing-findchar-is-false',
    breaks: 'SVC-ERR-MISSING',
    coerce: (value, _kind, key) => (key === 'findchar' && value === undefined ? false : value),
  },
  {
    name: 'echoes-any-value',
    breaks: 'SVC-ERR-TYPE',
    coerce: (value, _kind, key) =>
      key === 'data' && typeof value === 'object' ? attempt(() => JSON.stringify(value)) : value,
  },
  {
    name: 'null-list-is-empty',
    breaks: 'SVC-ERR-TYPE',
    coerce: (value, kind) => (kind === 'Array' && value === null ? [] : value),
  },
  { name: 'rewords-a-wrong-type', breaks: 'SVC-ERR-TYPE-MESSAGE', wrongType: (key) => `Bad ${key}` },
  { name: 'coerces-scalars', breaks: 'SVC-ERR-SCALAR', coerce: coerceScalars },
  { name: 'operands-through-atoi', breaks: 'SVC-ERR-VALUE', operand: (text) => Number.parseInt(text, 10) | 0 },
  {
    name: 'operands-may-be-fractions',
    breaks: 'SVC-ERR-VALUE',
    operand: (text) => (/^-?\d{1,10}(\.\d+)?$/.test(text) ? Number(text) : undefined),
  },
  { name: 'find-may-be-a-word', breaks: 'SVC-ERR-VALUE', isCharacter: (find) => find !== '' },

  { name: 'durable', legal: true, start: true },
  { name: 'durable-one-at-a-time', legal: true, start: true, workers: 1, seed: [{ name: 'ann', story: 'It rained.' }] },
  {
    name: 'starter-code-made-sturdy',
    legal: true,
    warns: ['COM-JSON-STRICT', 'SVC-ERR-SCALAR', 'SVC-OVERFLOW'],
    workers: 1,
    parse: parseLeniently,
    coerce: coerceScalars,
    echo: (data) => `Here is your echo: ${data}`,
    sum: (operands) => exactSum(operands) | 0,
    isCharacter: (find) => find.length === 1,
    missing: (key) => (key === 'type' ? 'No request type was given.' : `Field ${key} does not exist in request`),
    // `readObject` throws on broken text, and the stream cannot be trusted after that.
    inspect: (payload, _request, link) => void (attempt(() => decodeModifiedUtf8(payload)) ?? link.close()),
  },
  { name: 'failures-repeat-the-type', legal: true, failure: (message, type) => ({ type, message, ok: false }) },
  { name: 'counts-code-points', legal: true, length: (text) => [...text].length },
  { name: 'null-means-missing', legal: true, coerce: (value) => value ?? undefined },
  {
    name: 'takes-any-integer',
    legal: true,
    operand: (text) => (/^\s*[+-]?\d{1,14}\s*$/.test(text) ? Number(text) : undefined),
  },
  {
    name: 'refuses-a-running-sum-beyond-32-bits',
    legal: true,
    sum: (operands) =>
      operands.reduce<number | undefined>(
        (sum, operand) => (sum !== undefined && sum + operand === ((sum + operand) | 0) ? sum + operand : undefined),
        0,
      ),
  },
  { name: 'replaces-unpaired-surrogates', legal: true, echo: (data) => data.replace(/\p{Surrogate}/gu, '?') },
  {
    name: 'refuses-empty-entries',
    legal: true,
    refuses: (entries, entry) => refuses(entries, entry) || !entry.name || !entry.story,
  },
  { name: 'deaf-after-a-broken-stream', legal: true, on: { 'bad-frame': 'deaf', 'no-header': 'deaf' } },
  { name: 'board-is-nearly-full', legal: true, seed: [{ name: 'tolstoy', story: 'war and peace '.repeat(4672) }] },
  {
    name: 'others-write-meanwhile',
    legal: true,
    append: (entries, entry) => void entries.push({ name: `early ${entries.length}`, story: 'Me first.' }, entry),
    show(entries, added) {
      if (!added && entries.length < 100) entries.push({ name: `late ${entries.length}`, story: 'Me too.' });
      return show(entries);
    },
  },
]);
