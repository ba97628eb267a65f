import { expect, test } from 'vitest';
import type { FieldSpec, WireSpec } from '../../generated/kit/manifest.js';
import { UsageError } from '../base/errors.js';
import { buildWire, textCodec, writeUtf } from './index.js';

const flag: FieldSpec = { name: 'a', type: 'bool' };
const ofFields = (...fields: FieldSpec[]): WireSpec => ({ framing: { type: 'fields', fields } });

test('the codec is JSON by default, in the charset of its framing', () => {
  const { client, server } = buildWire({ framing: { type: 'delimiter' }, server: { framing: { type: 'write-utf' } } });
  expect([client.codec, server.codec]).toMatchObject([
    { name: 'json', charset: 'utf-8' },
    { name: 'json', charset: 'modified-utf-8' },
  ]);
  const latin = buildWire({ framing: { type: 'write-utf' }, codec: { type: 'text', charset: 'latin1' } });
  expect(latin.client.codec).toMatchObject({ name: 'text', charset: 'latin1' });
});

test('a shared codec serves the side that has no fields', () => {
  const wire = buildWire({ framing: { type: 'delimiter' }, codec: 'text', client: ofFields(flag) });
  expect([wire.client.codec.name, wire.server.codec.name]).toEqual(['fields', 'text']);
});

test('a wire.ts replaces parts, and can stand in for the manifest', () => {
  const [framing, codec] = [writeUtf(), textCodec()];
  const wire = buildWire(undefined, { client: { framing }, server: { framing, codec } });
  expect(wire.client.codec).toMatchObject({ name: 'json', charset: 'modified-utf-8' });
  expect(wire.server).toEqual({ framing, codec });
});

test.each<[WireSpec | undefined, string]>([
  [undefined, 'wire.framing is missing for what the client sends'],
  [{ client: { framing: { type: 'varint' } } }, 'wire.framing is missing for what the server sends'],
  [{ framing: { type: 'length-prefix', bytes: 3 } }, 'wire.framing.bytes must be 1, 2, 4 or 8, not 3'],
  [{ client: { framing: { type: 'fixed' } } }, 'wire.client.framing.bytes is missing'],
  [{ framing: { type: 'varint', endian: 'big' } }, 'wire.framing.endian does not apply to "varint"'],
  [{ framing: { type: 'delimiter', delimiter: '$', lineEnd: 'any' } }, 'wire.framing.lineEnd "any" needs'],
  [{ framing: { type: 'delimiter', ignore: '\u00a0' } }, 'wire.framing.ignore may hold only ASCII'],
  [{ framing: { type: 'closing-tag', tag: '</a>' } }, 'wire.framing.tag must be the bare name'],
  [{ ...ofFields(flag), codec: 'json' }, 'wire.codec is not needed'],
  [ofFields(), 'wire.framing.fields must list at least one'],
  [ofFields(flag, flag), 'wire.framing.fields[1].name repeats "a"'],
  [ofFields({ name: 'a', type: 'text' }), 'fields[0].length is missing'],
  [ofFields({ ...flag, length: 'u8' }), 'fields[0].length is only for text and bytes'],
  [ofFields({ ...flag, when: { a: true } }), 'fields[0].when names "a", which is not an earlier field'],
  [ofFields(flag, { name: 'b', type: 'u8', when: { a: 0 } }), 'fields[1].when can never hold'],
])('%j is refused: %s', (spec, message) => {
  expect(() => buildWire(spec)).toThrow(UsageError);
  expect(() => buildWire(spec)).toThrow(message);
});
