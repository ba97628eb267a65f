import { expect, test } from 'vitest';
import { buildWire, openSession } from '../../wire/index.js';
import { Tape } from '../tape.js';
import { findWire } from './find-wire.js';

function tapeOf(client: (string | Buffer)[], server: (string | Buffer)[]) {
  const tape = new Tape();
  for (const [at, bytes] of client.entries()) {
    tape.add(1, 'client', Buffer.from(bytes));
    tape.add(1, 'server', Buffer.from(server[at] ?? ''));
  }
  return tape.events;
}

const JSONS = [{ text: 'é\0😀' }, { text: 'a'.repeat(200) }, { list: [1, 2] }];
const XMLS = [{ m: { a: '1' } }, { m: { b: '22' } }];

test.each([
  ...[1, 2, 4, 8].map((bytes) => [{ type: 'length-prefix', bytes, endian: 'big' }, 'json', JSONS]),
  [{ type: 'length-prefix', bytes: 4, endian: 'little', includesHeader: true }, 'json', JSONS],
  ...['varint', 'netstring', 'content-length', 'json-stream', 'write-utf', 'java-object-stream'].map((type) => [
    { type },
    'json',
    JSONS,
  ]),
  ...['\n', '\r\n', '\0', '\x1e'].map((delimiter) => [{ type: 'delimiter', delimiter }, 'json', JSONS]),
  [{ type: 'closing-tag', tag: 'm' }, 'xml', XMLS],
  [{ type: 'delimiter', delimiter: '\n' }, 'xml', XMLS],
  [{ type: 'delimiter', delimiter: '$' }, 'text', ['a|b', 'c|de']],
  [{ type: 'length-prefix', bytes: 2, endian: 'little' }, 'text', ['one\ntwo', 'three']],
  [{ type: 'fixed', bytes: 4 }, 'text', ['PING', 'STAT', 'TIME']],
  [{ type: 'delimiter', delimiter: '\n' }, { type: 'text', charset: 'latin1' }, ['café', 'tea']],
])('finds %j with %j', (framing, codec, values) => {
  const wire = buildWire({ framing, codec });
  const session = openSession(wire, 1000);
  const frames = values.map((value) => session.encode('client', value));
  frames[0] = Buffer.concat([wire.client.framing.preamble ?? Buffer.alloc(0), frames[0]]);
  const found = findWire(tapeOf(frames, ['{}\n', '{}\n']));
  expect(found.client).toEqual({ framing, codec });
  expect(found.conversations[0].messages.filter(({ from }) => from === 'client').map(({ value }) => value)).toEqual(
    values,
  );
});

test('it says so if several fit', () => {
  const { notes } = findWire(tapeOf(['\0\x02{}'], ['{}\n']));
  expect(notes).toEqual([expect.stringMatching(/Several framings fit what the client sent.*writeUTF/)]);
});

test('lines stay lines when their first letter is the length of the rest', () => {
  const { server, notes } = findWire(tapeOf(['a\n'], [`Welcome\n${'a'.repeat('W'.charCodeAt(0) - 8)}\n`]));
  expect([server.framing, notes]).toEqual([{ type: 'delimiter', delimiter: '\n' }, []]);
});

test('a broken request, and a message that is cut off, do not hide the format', () => {
  const { client, notes, conversations } = findWire(tapeOf(['{"a":1}\n', '{"a\n', '{"a":2}\n{"a'], ['{}\n']));
  expect(client.codec).toBe('json');
  expect(conversations[0].messages.flatMap(({ text }) => text ?? [])).toEqual(['{"a']);
  expect(notes).toEqual([expect.stringContaining('3 of the client')]);
});

test.each([
  [
    ['\x01\x02\x03\x04\x05\x06\x07'],
    ['a\n'],
    'No built-in framing and codec fits what the client sent, which begins \\x01',
  ],
  [['7   {"a":1}', '8   {"a":12}'], ['a\n'], 'what the client sent'],
  [['a\n'], ['hello'], 'what the server sent'],
  [['\x16\x03\x01\x02\x00\x01'], ['a\n'], 'The traffic is TLS'],
])('nothing fits %j and %j', (client, server, message) => {
  expect(() => findWire(tapeOf(client, server))).toThrow(message);
});
