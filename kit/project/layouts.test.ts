import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { conformance } from '../../test/cli/command.js';
import { layoutProject } from '../../test/layout-project.js';
import { DEMO_MANIFEST, scratchProject } from '../../test/scratch-project.js';
import { findProtocol } from './find.js';

const refusalOf = (root: string): Promise<string> =>
  findProtocol(root).then(
    () => 'It loaded.',
    (error) => error.message,
  );

test.each([
  ['{ name: b, type: u166 }', '"u166" is no type and no part. Did you mean "u16"?'],
  ['{ name: b, typ: u8 }', 'Did you mean "type"?'],
  ['{ name: b, type: uint16 }', 'Did you mean "u16"?'],
  ['{ literal: 0xcafe }', 'this is a number'],
  ['{ name: b, type: text, size: 4, pad: 0 }', 'this is a number'],
  ['{ literal: "\\xca\\xfe" }', 'could be bytes or text'],
  ["{ name: b, type: text, until: '\\0' }", 'only between double quotes'],
  ['{ type: u8, sizeOf: rest }', 'there are none'],
  ['{ type: u8, sizeOf: a..b }', 'names one field'],
  ['{ switch: a, cases: { 1: [], default: [] } }', 'beside "cases"'],
  ['{ switch: a, cases: { 1-5: [] } }', 'two dots'],
  ['{ words: [{ name: b, type: u32 }] }', 'For digits, write "decimal"'],
  ['{ name: b, type: u8, min: 5, max: 2 }', '"min" is above "max"'],
  ['{ name: b }', 'does not say what it is'],
  ['{ name: a, type: u8 }', 'an earlier field has the name "a" too'],
  ['u8', 'Give it a "name"'],
  ['{ name: b, type: text }', 'goes on to the end, and no length says where that is'],
  ['{ name: b, repeat: u8 }', 'goes on to the end'],
  ['{ name: b, type: line }', 'what ends a line'],
  ['{ type: u8, sizeOf: aa }', 'no field within reach is named "aa". Did you mean "a"?'],
  ['{ type: u8, countOf: a }', 'For bytes, write "sizeOf"'],
  ['{ name: b, type: text, size: a }', 'give that field "sizeOf: b"'],
  ['{ type: u8, const: 256 }', 'cannot hold this value'],
  ['{ type: u8, checksum: crc-32 }', '32'],
  ['{ type: u16, checksum: crc16 }', 'crc-16/modbus'],
  ['{ name: b, type: u8, until: x }', '"until" does not apply to the type "u8"'],
  ['[{ name: b, type: u3 }, { name: c, type: text, size: 1 }]', 'inside a byte'],
  ['{ switch: a, cases: { 1..5: [], 5: [] } }', '5'],
  ['{ switch: a, cases: { 300: [] } }', '300'],
  ['{ oneOf: [{ name: b, type: u8 }, { name: c, type: u16 }] }', 'the later ones are never read'],
  ['{ name: b, type: text, size: u8, pattern: "(" }', '"client[1].pattern"'],
  ['{ name: b, repeat: [{ type: u8, endian: middle }], count: 1 }', 'must be "big" or "little"'],
])('the field %s is refused with its file and line', async (field, complaint) => {
  const message = await refusalOf(layoutProject(`server: u8\nclient:\n  - { name: a, type: u8 }\n  - ${field}\n`));
  expect(message).toMatch(/layout\.yaml:4: /);
  expect(message).toContain(complaint);
});

test('a mistake in a part is refused where the part stands', async () => {
  expect(
    await refusalOf(layoutProject('client: list\nserver: u8\nparts:\n  list: [{ name: more, type: list }]\n')),
  ).toMatch(/layout\.yaml:4: .*begins with itself/);
});

test('a message that names a member leaves out the forms that cannot hold it', async () => {
  const layout = `
lineEnd: "\\n"
client: { name: text, type: line }
server: { oneOf: [[{ literal: + }, { name: ok, type: line }], [{ literal: "-" }, { name: error, type: line }]] }`;
  const messages = {
    request: { client: {} },
    reply: { server: {} },
    loading: { server: { error: { pattern: '^LOAD' } } },
  };
  const { schemas } = await findProtocol(layoutProject(layout, { messages }));
  const values = [{ error: 'LOADING' }, { error: 'ERR' }, { ok: 'OK' }];
  expect(values.map((value) => schemas.validator('loading')(value))).toEqual([true, false, false]);
});

const TAGGED = `
client: &both
  - { name: kind, type: u8 }
  - switch: kind
    cases:
      1, 2: [{ name: size, type: u8, sizeOf: text }, { name: text, type: text }]
      3: [{ name: count, type: u16, min: 1 }, { name: tree, type: tree }]
server: *both
parts:
  tree: { repeat: tree, count: u8 }
`;

test.each([
  [{ messages: { request: { client: { kinds: 1 } }, reply: { server: {} } } }, 'Did you mean "kind"?'],
  [{ messages: { request: { client: { size: 1 } }, reply: { server: {} } } }, 'computed field'],
  [{ messages: { request: { client: { kind: 4 } }, reply: { server: {} } } }, 'no message of the layout fits this'],
  [{ messages: { request: {}, reply: { server: {} } } }, 'either "client" or "server"'],
  [{ wire: { layout: 'other.yaml' } }, '"other.yaml" names no file'],
  [
    { operations: { ping: { request: 'request', refusals: [{ if: 'count > 1', replies: [0] }] } } },
    'A name begins with "request."',
  ],
  [{ operations: { ping: { request: 'request', onlyWith: { write: 'yes' } } } }, '"write"'],
])('the manifest with %j is refused', async (manifest, complaint) => {
  const message = await refusalOf(layoutProject(TAGGED, manifest));
  expect(message).toMatch(/protocol\.yaml:\d+: /);
  expect(message).toContain(complaint);
});

describe('schemas and types', () => {
  const project = () =>
    layoutProject(
      TAGGED,
      {
        messages: { request: { client: { kind: 3, count: '1..9' } } },
        operations: { ping: { request: 'request', reply: 'reply.json', requirement: 'DEM-PONG' } },
      },
      { 'schemas/demo/reply.json': { properties: { kind: { const: 1 }, text: { pattern: '^a' } } } },
    );

  test('come from the layout, and a message or a written schema narrows them', async () => {
    const { schemas } = await findProtocol(project());
    const fits = (name: string) => (value: unknown) => schemas.validator(name)(value);
    const requests = [{ count: 9, tree: [[], [[]]] }, { count: 10, tree: [] }, { count: 1, tree: [1] }, { count: 1 }];
    expect(requests.map((each) => ({ kind: 3, ...each })).map(fits('request'))).toEqual([true, false, false, false]);
    const replies = [{ kind: 1, text: 'a' }, { kind: 1, text: 'b' }, { kind: 2, text: 'a' }, { kind: 1 }];
    expect(replies.map(fits('reply.json'))).toEqual([true, false, false, false]);
  });

  test('are generated without the computed fields', async () => {
    const cwd = project();
    expect(await conformance(['generate'], { cwd })).toMatchObject({ code: 0, stderr: '' });
    expect(readFileSync(join(cwd, 'generated/demo/types.ts'), 'utf8')).toContain(
      'interface Reply {\n  kind: 1;\n  text: string;\n}',
    );
  });
});

test('a manifest may be YAML, but there is only one', async () => {
  const yaml = { 'spec/demo/protocol.yml': `# A comment.\n${JSON.stringify(DEMO_MANIFEST)}` };
  expect((await findProtocol(scratchProject({ ...yaml, 'spec/demo/protocol.json': undefined }))).manifest).toEqual(
    DEMO_MANIFEST,
  );
  expect(await refusalOf(scratchProject(yaml))).toMatch(/protocol\.json.*protocol\.yml|protocol\.yml.*protocol\.json/s);
});
