import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { decodeStream, encodeStream, ROOMY } from '../../../test/fuzz/streams.js';
import { layoutWire, shippedLayout } from '../../../test/layout-project.js';
import { blocksOf } from '../../../test/manual.js';
import { writeJson } from '../../base/index.js';
import { showFrame } from '../show.js';
import { CHECKSUM_NAMES, checksumNamed } from './checksums.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const wireOf = (item: string, others = {}) => layoutWire({ client: parse(item), server: 'u8', ...others });
const textWireOf = (item: string) => wireOf(item, { lineEnd: '\r\n' });

/** Values and reasons, from bytes that come one by one. */
const read = (wire, bytes: Buffer, from = 'client', limit = ROOMY) =>
  decodeStream(wire, from, bytes, limit, [1]).decoded.map((item) =>
    item.kind === 'message' ? item.value : `${item.kind}: ${item.reason}`,
  );

function agree(wire, bytes: Buffer, value: unknown, from = 'client') {
  expect(read(wire, bytes, from)).toEqual([value]);
  expect(encodeStream(wire, from, [value]).stream).toEqual(bytes);
}

test.each([
  [
    '[{name: a, type: u16}, {name: b, type: i16le}, {name: c, type: u24}]',
    '0102 feff 010203',
    { a: 258, b: -2, c: 66051 },
  ],
  ['{endian: little, fields: [{name: a, type: u16}, {name: b, type: u16be}]}', '0102 0102', { a: 513, b: 258 }],
  ['[{name: a, type: u3}, {name: b, type: i12}, {name: c, type: flag}]', 'bf fd', { a: 5, b: -2, c: true }],
  ['{bitOrder: low-first, fields: [{name: a, type: u3}, {name: b, type: u13}]}', '0d 80', { a: 5, b: 4097 }],
  ['[{name: a, type: varint}, {name: b, type: zigzag}]', 'ac02 03', { a: 300, b: -2 }],
  ['f32', '3fc00000', 1.5],
  ['{type: text, size: 4, pad: "\\0"}', 'c3a9 0000', 'é'],
  ['{type: bytes, until: "\\0"}', 'ff 00', 'ÿ'],
  ['{type: json, size: u8}', '03 5b315d', [1]],
  ['{type: xml, size: u8}', '07 3c613e3c2f613e', { a: '' }],
  ['{repeat: u8, count: 2}', '01 02', [1, 2]],
  ['{repeat: u16, size: u8}', '04 0001 0002', [1, 2]],
  ['{repeat: u8, until: "\\0"}', '01 02 00', [1, 2]],
  ['[{type: u8, sizeOf: rest, unit: 2, plus: 1}, {name: a, type: bytes}]', '03 61626364', { a: 'abcd' }],
  ['[{type: u8, sizeOf: rest}, {name: a, type: bytes}, {name: b, type: u8}]', '03 6162 07', { a: 'ab', b: 7 }],
  [
    '[{name: h, fields: [{type: u8, countOf: a}, {name: k, type: u8}]}, {name: a, repeat: u8}]',
    '01 09 07',
    { h: { k: 9 }, a: [7] },
  ],
  ['[{name: a, type: text, until: ";"}, {type: u8, sizeOf: a}]', '613b 02', { a: 'a' }],
  ['[{name: a, type: u8}, {type: u16le, checksum: crc-16/modbus}]', '01 7e80', { a: 1 }],
  ['[{name: a, type: u8}, {type: u16, checksum: {polynomial: 0x1021}}]', '01 1021', { a: 1 }],
  ['[{name: k, type: u8}, {name: a, type: u8, when: {k: 1..2}}]', '03', { k: 3 }],
  [
    '{oneOf: [[{type: u8, const: 1}, {name: a, type: u8}], [{type: u8, const: 2}, {name: b, type: u8}]]}',
    '02 05',
    { b: 5 },
  ],
])('%s is %s', (item, bytes, value) => agree(wireOf(item), hex(bytes), value));

test('an integer beyond 2^53 keeps every digit', () => {
  const [wire, bytes] = [wireOf('[{name: a, type: u64}]'), hex('ffffffffffffffff')];
  const [value] = read(wire, bytes);
  expect(writeJson(value)).toBe('{"a":18446744073709551615}');
  expect(encodeStream(wire, 'client', [value]).stream).toEqual(bytes);
});

test('behind a framing, a layout is the payload', () => {
  const wire = layoutWire('{client: [{name: a, type: u8}, {name: b, type: text}], server: u8}', {
    framing: { type: 'length-prefix', bytes: 1 },
  });
  agree(wire, hex('03 07 6869'), { a: 7, b: 'hi' });
  expect(read(wire, hex('00 01 07'))).toEqual([
    expect.stringContaining('field "a" at offset 0: expected u8, but the message ends'),
    { a: 7, b: '' },
  ]);
});

test('each checksum has the value that catalogues give for "123456789"', () => {
  const values = CHECKSUM_NAMES.map((name) => [name, checksumNamed(name)?.of(Buffer.from('123456789'))]);
  expect(Object.fromEntries(values)).toEqual({
    ...{ 'crc-8': 0xf4, 'crc-32': 0xcbf43926, 'crc-32c': 0xe3069283 },
    ...{ 'crc-16/arc': 0xbb3d, 'crc-16/modbus': 0x4b37, 'crc-16/ccitt-false': 0x29b1, 'crc-16/xmodem': 0x31c3 },
    ...{ 'crc-16/kermit': 0x2189, 'crc-16/x-25': 0x906e, 'crc-16/dnp': 0xea82 },
    ...{ 'sum-8': 0xdd, 'sum-16': 0x1dd, 'xor-8': 0x31, 'lrc-8': 0x23, internet: 0xf62a },
  });
});

describe('the layouts that ship', () => {
  test.each([
    [
      'modbus',
      'client',
      '0001 0000 0009 ff 0f 0013 000a 02 cd01',
      { transaction: 1, unit: 255, function: 15, address: 19, values: [1, 0, 1, 1, 0, 0, 1, 1, 1, 0].map(Boolean) },
    ],
    [
      'modbus',
      'server',
      '0001 0000 0007 01 03 04 022b 0000',
      { transaction: 1, unit: 1, function: 3, values: [555, 0] },
    ],
    ['modbus', 'server', '0001 0000 0003 01 81 02', { transaction: 1, unit: 1, function: 129, exception: 2 }],
    [
      'mqtt',
      'client',
      '10 16 0004 4d515454 04 8e 000a 0001 63 0001 74 0001 6d 0001 75',
      {
        type: 1,
        level: 4,
        willRetain: false,
        willQos: 1,
        cleanSession: true,
        keepAlive: 10,
        clientId: 'c',
        will: { topic: 't', message: 'm' },
        userName: 'u',
      },
    ],
    ['mqtt', 'server', '20 02 01 00', { type: 2, flags: 0, sessionPresent: true, returnCode: 0 }],
    [
      'mqtt',
      'server',
      '33 08 0003 612f62 000a 78',
      { type: 3, dup: false, qos: 1, retain: true, topic: 'a/b', packetId: 10, payload: 'x' },
    ],
    ['mqtt', 'client', '82 06 000a 0001 23 02', { type: 8, packetId: 10, subscriptions: [{ filter: '#', qos: 2 }] }],
    ['mqtt', 'client', 'c0 00', { type: 12 }],
  ])('%s from the %s: %s', (name, from, bytes, value) =>
    agree(layoutWire(shippedLayout(name)), hex(bytes), value, from),
  );

  test.each([
    ['resp', 'client', '*2\r\n$3\r\nGET\r\n$2\r\n\r\n\r\n', { arguments: ['GET', '\r\n'] }],
    ['resp', 'client', 'PING\r\n', { inline: 'PING' }],
    ['resp', 'server', '*2\r\n$-1\r\n*1\r\n:-7\r\n', { array: [{ nullBulk: true }, { array: [{ integer: -7 }] }] }],
    ['resp', 'server', '%1\r\n+a\r\n_\r\n', { map: [{ key: { simple: 'a' }, value: null }] }],
    ['resp', 'server', '=6\r\ntxt:hi\r\n', { verbatim: { format: 'txt', text: 'hi' } }],
    ['resp', 'server', '$?\r\n;2\r\nhi\r\n;0\r\n', { streamedBulk: ['hi'] }],
    [
      'smtp',
      'client',
      'MAIL FROM:<> SIZE=9 SMTPUTF8\r\n',
      { verb: 'MAIL', path: '', parameters: [{ keyword: 'SIZE', value: '9' }, { keyword: 'SMTPUTF8' }] },
    ],
    ['smtp', 'server', '250-a\r\n250 HELP\r\n', { earlier: [{ code: 250, text: 'a' }], code: 250, text: 'HELP' }],
    ['smtp', 'server', '354\r\n', { earlier: [], code: 354 }],
    [
      'memcached',
      'client',
      'set k 1 -1 2 noreply\r\n\r\n\r\n',
      { command: 'set', key: 'k', flags: 1, exptime: -1, noreply: true, data: '\r\n' },
    ],
    ['memcached', 'server', 'VALUE k 0 3 7\r\nEND\r\nEND\r\n', [{ key: 'k', flags: 0, token: '7', data: 'END' }]],
  ])('%s from the %s: %j', (name, from, text, value) =>
    agree(layoutWire(shippedLayout(name)), latin1(text), value, from),
  );

  test('SMTP takes verbs in any letter case, and doubles a leading dot', () => {
    const layout = shippedLayout('smtp');
    expect(read(layoutWire(layout), latin1('rCpT to:<a@b>\r\n'))).toEqual([
      { verb: 'RCPT', path: 'a@b', parameters: [] },
    ]);
    agree(layoutWire({ ...layout, client: 'content' }), latin1('a\r\n..\r\n\r\n.\r\n'), { lines: ['a', '.', ''] });
  });

  test('a line whose leading dot is not doubled is refused', () => {
    const wire = layoutWire({ ...shippedLayout('smtp'), client: 'content' });
    expect(read(wire, latin1('.a\r\n.\r\n'))).toEqual([
      expect.stringContaining('"lines[0]" at offset 0: the line begins with one "."'),
    ]);
  });

  test('a report leaves out no byte of a message that is wrong', () => {
    const { client } = wireOf('[{name: n, type: u8, sizeOf: a}, {name: a, type: u8}, {name: b, type: u8}]');
    expect(showFrame(client, hex('02 01 ee 03 04'))).toMatch(/^n\(02\) a\(01\) ee b\(03\) \D*04/);
  });

  test('a report names each field of a binary message', () => {
    const { server } = layoutWire(shippedLayout('mqtt'));
    expect(showFrame(server, hex('20 02 00 02'))).toBe(
      'type,flags(20) remainingLength(02) reserved,sessionPresent(00) returnCode(02)',
    );
  });
});

test('the examples of the manual hold', () => {
  const [first, fields, types, computed, choices, text] = blocksOf('layouts.md', 'yaml').map((block) => parse(block));
  agree(layoutWire(first), hex('18 07 02 0001 0002'), { urgent: true, id: 7, values: [1, 2] }, 'server');
  agree(layoutWire({ client: fields, server: 'u8' }), hex('cafe 01 ff 02 6869'), {
    point: { x: 1, y: -1 },
    label: 'hi',
  });
  agree(layoutWire({ client: types, server: 'u8' }), latin1('\x01ann\0\0\0\0\0'), { level: 1, user: 'ann' });
  agree(layoutWire({ client: computed, server: 'u8' }), hex('0003 01 b0f0'), { body: { kind: 1, data: '' } });
  agree(layoutWire({ client: choices, server: 'u8' }), hex('10 01 07'), { kind: 16, code: 7 });
  agree(layoutWire(text), latin1('PUT k 2 QUIET\r\nhi\r\n'), { verb: 'PUT', key: 'k', quiet: true, data: 'hi' });
});

describe('a decode error names the field and the offset', () => {
  test.each([
    [
      'modbus',
      '0001 0000 03e7 01 03 02 0000',
      'bad-frame: field "length" at offset 4: 999 is above its greatest value, 254',
    ],
    ['modbus', '0001 0001 0005 01 03 02 0000', 'bad-frame: field "protocol" at offset 2: expected 0, not 1'],
    [
      'modbus',
      '0001 0000 0005 01 03 04 0000',
      'bad-payload: field "byteCount" at offset 8: it leaves 4 bytes for its fields, but a length ends at offset 11',
    ],
    [
      'modbus',
      '0001 0000 0006 01 03 02 0000 00',
      'bad-payload: field "length" at offset 4: it leaves 5 bytes for its fields, but they are over after 4',
    ],
    ['mqtt', '20 02 02 00', 'bad-payload: field "reserved" at offset 2: expected the reserved value 0, not 1'],
    ['mqtt', 'f0 00', 'bad-payload: field "type" at offset 0: the layout has no case for 15'],
    ['mqtt', '30 03 0001 ff', 'field "topic" at offset 4'],
    ['mqtt', '30 ffffffff 01', 'field "remainingLength" at offset 1'],
  ])('%s: %s', (name, bytes, reason) => {
    expect(read(layoutWire(shippedLayout(name)), hex(bytes), 'server')).toEqual([expect.stringContaining(reason)]);
  });

  test.each([
    [
      '[{name: a, type: u8}, {name: sum, type: u8, checksum: xor-8}]',
      '05 04',
      'field "sum" at offset 1: it is 0x4, but the xor-8 is 0x5',
    ],
    [
      '[{name: a, type: u8}, {name: n, type: u8, sizeOf: a}]',
      '05 02',
      'field "n" at offset 1: it says 2 bytes, but there are 1',
    ],
    ['{name: all, repeat: {name: ok, type: bool}, count: 2}', '01 02', 'field "all[1].ok" at offset 1'],
  ])('%s: %s', (item, bytes, reason) => {
    expect(read(wireOf(item), hex(bytes))).toEqual([expect.stringContaining(reason)]);
  });

  test('and reading goes on behind the line', () => {
    expect(read(textWireOf('[{name: n, type: decimal}, eol]'), latin1('x1\r\n2\r\n'))).toEqual([
      'bad-payload: field "n" at offset 0: expected a decimal number, not "x"',
      { n: 2 },
    ]);
  });
});

test.each([
  ['a length above the limit, before its bytes come', '$5000\r\n', 'above the limit'],
  ['a count that no message could hold', '*99999999\r\n', 'above the limit'],
  ['a line without an end', `+${'a'.repeat(2000)}`, 'above the limit'],
  ['nesting without an end', '*1\r\n'.repeat(200), 'nested deeper than the limit of 100 levels'],
])('a reader refuses %s', (_, text, reason) => {
  expect(read(layoutWire(shippedLayout('resp')), latin1(text), 'server', 1000)).toEqual([
    expect.stringMatching(new RegExp(`^bad-frame: .*${reason}`)),
  ]);
});

test.each([
  ['[{name: a, type: u4}, {name: b, type: u4}]', { a: 16, b: 0 }, 'field "a": '],
  ['[{name: a, type: u8}]', {}, 'field "a": it is missing'],
  ['[{name: n, type: u8, sizeOf: a}, {name: a, type: bytes}]', { n: 9, a: '' }, 'no place for "n"'],
  ['{name: a, type: text, size: u8}', { a: 'é'.repeat(128) }, 'field "a.length": '],
  ['{name: a, type: line}', { a: 'x\r\ny' }, 'field "a": '],
  ['[{name: a, type: word}, eol]', { a: 'x y' }, 'field "a": '],
])('%s cannot carry %j', (item, value, reason) => {
  expect(() => textWireOf(item).client.codec.encode(value)).toThrow(reason);
});
