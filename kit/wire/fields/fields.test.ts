import { expect, test } from 'vitest';
import { withBigInts } from '../../base/index.js';
import { type Decoded, type Format, fields, openSession } from '../index.js';

const hex = (digits: string): Buffer => Buffer.from(digits.replaceAll(' ', ''), 'hex');

const job = fields([
  { name: 'type', type: 'i32' },
  { name: 'twoSided', type: 'bool' },
  { name: 'document', type: 'bytes', length: 'i32' },
]);
const reply = fields([
  { name: 'ok', type: 'bool' },
  { name: 'why', type: 'write-utf', when: { ok: false } },
  { name: 'pages', type: 'i32', when: { ok: false } },
]);
const wide = fields([{ name: 'n', type: 'i64' }], 'little');
const mixed = fields(
  [
    { name: 'x', type: 'f32' },
    { name: 's', type: 'write-utf' },
    { name: 't', type: 'text', length: 'u16' },
  ],
  'little',
);

function first(format: Format, digits: string): Decoded | undefined {
  const session = openSession({ client: format, server: format }, 100);
  session.feed('client', hex(digits));
  return session.next('client');
}

test.each<[unknown, string, Format]>([
  [{ type: -2, twoSided: true, document: '\0\xff' }, 'fffffffe 01 00000002 00ff', job],
  [{ ok: true }, '01', reply],
  [{ ok: false, why: '\0', pages: 3 }, '00 0002 c080 00000003', reply],
  [{ n: -(2 ** 53) }, '00000000 0000e0ff', wide],
  [{ x: 1.5, s: 'a', t: '\u00e9' }, '0000c03f 0001 61 0200 c3a9', mixed],
])('%j is %s', (value, digits, format) => {
  expect(format.framing.frame(format.codec.encode(value))).toEqual(hex(digits));
  expect(first(format, digits)).toStrictEqual({ kind: 'message', value, bytes: hex(digits) });
});

test.each<[string, string, string, Format]>([
  ['00000000 02 00000000', 'bad-payload', 'field "twoSided": a boolean is 0x00 or 0x01, not 0x02', job],
  ['02', 'bad-frame', 'field "ok": a boolean', reply],
  ['00000000 00 ffffffff', 'bad-frame', 'the length of field "document" is negative (-1)', job],
  ['00000000 00 00000064', 'bad-frame', 'takes the message above the limit of 100 bytes', job],
])('%s is a %s: %s', (digits, kind, reason, format) => {
  expect(first(format, digits)).toMatchObject({ kind, reason: expect.stringContaining(reason) });
});

test.each<[unknown, string, Format]>([
  [{ ok: false, why: '' }, 'field "pages" is missing', reply],
  [{ ok: true, why: '' }, 'has no field "why"', reply],
  [{ ok: 1 }, 'expected true or false, not 1', reply],
  [{ type: 2 ** 31 }, 'from -2,147,483,648 to 2,147,483,647', job],
  [{ type: 0, twoSided: true, document: '\u20ac' }, 'field "document": character U+20AC', job],
  [{ n: 2 ** 64 }, 'to 9,223,372,036,854,775,807', wide],
  [{ x: 1e39 }, 'fits 32 bits', mixed],
  [[], 'is an object', job],
])('%j cannot be written: %s', (value, reason, format) => {
  expect(() => format.codec.encode(value)).toThrow(reason);
});

test.each([
  [2n ** 53n + 1n, '01000000 00002000'],
  [2n ** 63n - 1n, 'ffffffff ffffff7f'],
  [-(2n ** 63n), '00000000 00000080'],
])('a 64-bit field keeps every digit of %s, behind a plain number', (n, digits) => {
  const read = wide.codec.decode(hex(digits));
  expect([read, withBigInts(read)]).toStrictEqual([{ n: Number(n) }, { n }]);
  expect([wide.codec.encode(read), wide.codec.encode({ n })]).toEqual([hex(digits), hex(digits)]);
});

test('only one whole message can be framed', () => {
  expect(() => reply.framing.frame(hex('00 0000 00'))).toThrow('ends before field "pages" is whole');
  expect(() => reply.framing.frame(hex('01 01'))).toThrow('goes on for 1 byte');
});

test('the header is what comes before the first part that varies', () => {
  expect([job, reply, wide].map(({ framing }) => framing.headerLength(20))).toEqual([9, 1, 8]);
});

test('broken frames hold a bad length after zeros, or after the values that bring the length about', () => {
  const broken = ({ framing }: Format): Buffer[] => framing.brokenFrames.map(({ bytes }) => bytes);
  expect(broken(job)).toEqual([hex('00000000 00 ffffffff 616263'), hex('00000000 00 7fffffff 616263')]);
  const tagged = fields([
    { name: 'tag', type: 'u8' },
    { name: 'text', type: 'text', length: 'u8', when: { tag: 7 } },
  ]);
  expect(broken(tagged)).toEqual([hex('07 ff 616263')]);
});

test('a field may be named like a member of every object', () => {
  const { codec } = fields([
    { name: '__proto__', type: 'u8' },
    { name: 'constructor', type: 'u8' },
  ]);
  expect(codec.encode(codec.decode(hex('01 02')))).toEqual(hex('01 02'));
  expect(() => codec.encode({})).toThrow('"__proto__" is missing');
});
