import { alsoBreaking, table, without } from '../harness/table.js';
import { integer, prefixed, writeUtf } from '../protocols/bytes.js';
import { failure, objection, printer, SUCCESS } from '../protocols/printer.js';
import { transportRows } from './transport.js';

const outOfPaper = (): string => 'Out of paper';

export const printerTable = table(printer, [
  ...alsoBreaking(without(transportRows, 'COM-JOINED', 'COM-KEEP-OPEN', 'COM-NOT-DEAF'), {
    'one-read-is-one-message': ['PRN-SUCCEED'],
  }),

  { name: 'success-as-a-digit', breaks: 'COM-FRAME', success: Buffer.from('1') },
  {
    name: 'failure-without-pages',
    breaks: 'COM-FRAME',
    also: ['PRN-UNDEFINED'],
    failure: (description) => failure(description).subarray(0, -4),
  },
  {
    name: 'description-length-in-characters',
    breaks: 'COM-FRAME',
    also: ['PRN-UNDEFINED'],
    failure: () => Buffer.concat([Buffer.of(0), prefixed(2, Buffer.from('Refusé'), 6), integer(4, 0)]),
  },
  {
    name: 'success-with-details',
    breaks: 'COM-NO-EXTRA',
    success: Buffer.concat([SUCCESS, writeUtf(''), integer(4, 1)]),
  },
  {
    name: 'keeps-the-length-in-a-short',
    breaks: 'COM-SIZE',
    also: ['PRN-NEGATIVE'],
    readLength: (bytes) => bytes.readInt16BE(2),
    on: { 'bad-frame': 'close' },
  },
  { name: 'reads-the-header-in-one-read', breaks: 'COM-SPLIT', headerInOneRead: 13 },
  { name: 'reads-the-document-in-one-read', breaks: 'COM-SPLIT', also: ['PRN-SUCCEED'], oneReadAfter: 13 },
  { name: 'dies-on-a-bad-length', breaks: 'COM-SURVIVE', on: { 'bad-frame': 'die' } },
  {
    name: 'negative-pages',
    breaks: 'PRN-REPLY',
    also: ['PRN-NEGATIVE', 'PRN-SUCCEED', 'PRN-UNDEFINED'],
    objection: outOfPaper,
    failure: (description) => failure(description, -1),
  },
  {
    name: 'reads-the-document-up-to-a-zero',
    breaks: 'PRN-REPLY',
    mangleRead: (chunk, waiting) => chunk.subarray(0, chunk.indexOf(0, Math.max(13 - waiting.length, 0)) >>> 0),
  },
  {
    name: 'waits-for-more-on-two-sided-jobs',
    breaks: 'PRN-REPLY',
    awaits: ({ length, twoSided }) => Math.max(length, 0) * (twoSided === 1 ? 2 : 1),
  },
  { name: 'out-of-paper', breaks: 'PRN-SUCCEED', objection: outOfPaper },
  { name: 'answers-after-the-header', breaks: 'PRN-NOT-EARLY', awaits: () => 0 },
  { name: 'answers-one-byte-early', breaks: 'PRN-NOT-EARLY', awaits: ({ length }) => Math.max(length - 1, 0) },
  { name: 'prints-what-came-before-eof', breaks: 'PRN-CUT-SHORT', cutShort: SUCCESS },
  {
    name: 'negative-length-is-an-empty-job',
    breaks: 'PRN-NEGATIVE',
    readLength: (bytes) => Math.max(bytes.readInt32BE(), 0),
  },
  { name: 'hangs-on-a-negative-length', breaks: 'PRN-NEGATIVE', on: { 'bad-frame': 'deaf' } },
  { name: 'prints-any-type', breaks: 'PRN-UNDEFINED', objection: (header) => objection({ ...header, type: 0 }) },
  {
    name: 'checks-only-the-top-of-the-quality',
    breaks: 'PRN-UNDEFINED',
    objection: (header) => objection({ ...header, quality: Math.max(header.quality, 0) }),
  },

  { name: 'waits-for-the-client-to-close', legal: true, afterReply: () => {} },
  { name: 'waits-for-the-client-one-at-a-time', legal: true, afterReply: () => {}, workers: 1, delayMs: 30 },
  { name: 'closes-on-broken-jobs', legal: true, on: { 'bad-frame': 'close' }, cutShort: undefined },
  { name: 'refuses-after-the-header', legal: true, awaits: (header) => (objection(header) ? 0 : header.length) },
  {
    name: 'refuses-an-empty-document',
    legal: true,
    objection: (header) => objection(header) ?? (header.length === 0 ? '' : undefined),
  },
  { name: 'any-byte-but-0-is-two-sided', legal: true, objection: (header) => objection({ ...header, twoSided: 1 }) },
  {
    name: 'jams-in-every-script',
    legal: true,
    warns: ['PRN-SUCCEED'],
    objection: outOfPaper,
    failure: () => failure('Bourrage \0 紙 🖨', 2 ** 31 - 1),
  },
  {
    name: 'runs-out-of-paper-midway',
    legal: true,
    warns: ['PRN-SUCCEED'],
    objection: (header, _document, jobs) => (jobs > 10 ? outOfPaper() : objection(header)),
  },
]);
