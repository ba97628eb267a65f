import { type Decoded, openSession, type Side, textCodec, type Wire } from 'tcp-conformance';
import { describe, expect, test } from 'vitest';
import { bundledWire } from './bundled-wire.js';
import { type Conversation, captured } from './captures.js';
import { decodeStream, encodeStream, ROOMY } from './fuzz/streams.js';

interface JavaStrings {
  strings?: string[];
  writeUTF?: string;
  objectStream?: string;
  repeat?: number;
  writeUTFPrefix?: string | null;
  objectStreamPrefix?: string;
}

/** Plays both directions in their order, in chunks of the given size, and asserts that every byte is accounted for. */
function play(wire: Wire, { events }: Conversation, size = ROOMY): (Decoded & { from: Side })[] {
  const session = openSession(wire, ROOMY);
  const decoded: (Decoded & { from: Side })[] = [];
  for (const { from, hex = '' } of events) {
    const bytes = Buffer.from(hex, 'hex');
    for (let offset = 0; offset < bytes.length; offset += size) {
      session.feed(from, bytes.subarray(offset, offset + size));
      for (let next = session.next(from); next; next = session.next(from)) decoded.push({ ...next, from });
    }
  }
  for (const side of ['client', 'server'] as const) {
    const sent = events.map(({ from, hex = '' }) => (from === side ? hex : '')).join('');
    const read = decoded.map(({ from, bytes }) => (from === side ? bytes.toString('hex') : '')).join('');
    expect((wire[side].framing.preamble?.toString('hex') ?? '') + read).toBe(sent);
  }
  return decoded;
}

const values = (decoded: Decoded[]): unknown[] => decoded.map((item) => (item.kind === 'message' ? item.value : item));

/** By a part of `about`. Every other conversation decodes with no error. */
const EXPECTED_ERRORS: [string, RegExp][] = [
  ['malformed JSON', /^client bad-payload not JSON/],
  ['bare Infinity', /^server bad-payload not JSON: Infinity is not a JSON number$/],
  ['negative length', /^client bad-frame the length prefix is negative \(-1,393,754,107\)/],
  ['error replies', /^client bad-payload not JSON/],
  ['a line that is not JSON', /^client bad-payload not JSON/],
];

describe('recorded bytes', () => {
  test.each(['hypotenuse', 'services', 'reaper', 'ideal'])(
    'every %s conversation decodes, whole and bytewise',
    (id) => {
      for (const conversation of captured(id)) {
        const { about } = conversation;
        const wire = bundledWire(id, about.includes('encrypted') ? { key: 'key' } : {});
        const decoded = play(wire, conversation);
        expect(play(wire, conversation, 1), about).toEqual(decoded);
        const errors = decoded.flatMap((d) => (d.kind === 'message' ? [] : `${d.from} ${d.kind} ${d.reason}`));
        const expected = EXPECTED_ERRORS.filter(([part]) => about.includes(part));
        expect(errors, about).toEqual(expected.map(([, reason]) => expect.stringMatching(reason)));
      }
    },
  );

  test('the encrypted conversation equals the plain one, and encrypts to the same bytes', () => {
    const [plain, encrypted] = captured('reaper') as [Conversation, Conversation];
    const wire = bundledWire('reaper', { key: 'key' });
    const decoded = play(wire, encrypted);
    expect(values(decoded)).toEqual(values(play(bundledWire('reaper'), plain)));
    const session = openSession(wire, ROOMY);
    expect(values(decoded).map((value) => session.encode('client', value))).toEqual(decoded.map(({ bytes }) => bytes));
  });

  test('file blocks come in both directions, and are written as they were read', () => {
    const [conversation] = captured('ideal') as [Conversation];
    const decoded = play(bundledWire('ideal'), conversation);
    const block = { value: { name: 'a.txt', content: 'hello\n' } };
    expect([decoded[5], decoded[9]]).toMatchObject([
      { ...block, from: 'client' },
      { ...block, from: 'server' },
    ]);
    const session = openSession(bundledWire('ideal'), ROOMY);
    for (const item of decoded) expect(session.encode(item.from, values([item])[0])).toEqual(item.bytes);
  });

  test('strings agree with the JDK', () => {
    const { client, server } = bundledWire('services');
    const codec = textCodec('modified-utf-8');
    const wire: Wire = { client: { ...client, codec }, server: { ...server, codec } };
    for (const line of captured<JavaStrings>('java-strings')) {
      const strings = line.strings ?? ['a'.repeat(line.repeat ?? 0)];
      const letters = '61'.repeat(line.repeat ?? 0);
      const forms: [Side, string | null | undefined][] = [
        ['client', line.objectStream ?? line.objectStreamPrefix],
        ['server', line.writeUTF ?? line.writeUTFPrefix],
      ];
      for (const [from, hex] of forms) {
        if (hex === null) expect(() => encodeStream(wire, from, strings)).toThrow('65,536 bytes do not fit');
        if (typeof hex !== 'string') continue;
        expect(values(decodeStream(wire, from, Buffer.from(hex + letters, 'hex'), ROOMY).decoded)).toEqual(strings);
        // Of several strings the JDK wrote some as back-references, which `frame` never does.
        if (strings.length === 1) expect(encodeStream(wire, from, strings).stream.toString('hex')).toBe(hex + letters);
      }
    }
  });
});
