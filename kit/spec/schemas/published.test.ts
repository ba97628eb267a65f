// Schemas in the dialects and the files in which others publish them.
import { expect, test } from 'vitest';
import { DEMO_MANIFEST, type Files, scratchProject } from '../../../test/scratch-project.js';
import { withBigInts } from '../../base/index.js';
import { findProtocol } from '../../project/find.js';
import { generate } from '../../project/generate/generate.js';
import { byId } from '../../project/locate.js';
import { validValues } from '../../values/index.js';

const DRAFT_04 = 'http://json-schema.org/draft-04/schema#';
const DRAFT_2019 = 'https://json-schema.org/draft/2019-09/schema';
const INTEGER = { type: 'integer' };

function projectWith(request: string, files: Files): string {
  const operations = { ...DEMO_MANIFEST.operations, other: { request } };
  const schemas = Object.fromEntries(Object.entries(files).map(([name, value]) => [`schemas/demo/${name}`, value]));
  return scratchProject({ 'spec/demo/protocol.json': { ...DEMO_MANIFEST, operations }, ...schemas });
}

async function load(schema: unknown, name = 'a.json', files: Files = {}) {
  const { schemas, notes } = await findProtocol(projectWith(name, { 'a.json': schema, ...files }));
  return { notes, validate: schemas.validator(name), edges: () => withBigInts(validValues({ schemas, name }).edges) };
}

const PETS = {
  Cat: { type: 'object', required: ['lives'], properties: { kind: { type: 'string' }, lives: INTEGER } },
  Dog: { type: 'object', properties: { kind: { type: 'string' } } },
};
const PET_REFS = [{ $ref: '#/$defs/Cat' }, { $ref: '#/$defs/Dog' }];

test.each<[string, object, unknown[], unknown[]]>([
  [
    'an exclusive bound of draft-04',
    { $schema: DRAFT_04, type: 'integer', minimum: 0, exclusiveMinimum: true },
    [1],
    [0],
  ],
  ['an inclusive one', { type: 'integer', maximum: 5, exclusiveMaximum: false }, [5], [6]],
  [
    'an id of draft-04',
    { $schema: DRAFT_04, $ref: 'urn:n', definitions: { n: { id: 'urn:n', ...INTEGER } } },
    [1],
    [''],
  ],
  ['a tuple of 2019-09', { $schema: DRAFT_2019, items: [INTEGER], unevaluatedItems: false }, [[1]], [[1, 2], ['']]],
  ['the same without $schema', { items: [INTEGER], unevaluatedItems: false }, [[1]], [[1, 2]]],
  [
    '$recursiveRef',
    { $schema: DRAFT_2019, $recursiveAnchor: true, type: 'array', items: { $recursiveRef: '#' } },
    [[[]]],
    [[1]],
  ],
  ['nullable', { ...INTEGER, nullable: true }, [1, null], ['']],
  ['nullable beside enum', { type: 'string', enum: ['a'], nullable: true }, ['a', null], ['b']],
  ['nullable beside allOf', { allOf: [{ $ref: '#/$defs/n' }], nullable: true, $defs: { n: INTEGER } }, [1, null], ['']],
  [
    'a pointer into what nullable has moved',
    { items: [{ nullable: true, oneOf: [INTEGER] }, { $ref: '#/items/0/oneOf/0' }] },
    [[null, 1]],
    [[1, null]],
  ],
  [
    'a discriminator by name',
    { oneOf: PET_REFS, discriminator: { propertyName: 'kind' }, $defs: PETS },
    [
      { kind: 'Cat', lives: 9 },
      { kind: 'Dog', lives: 1 },
    ],
    [{ kind: 'Cat' }, { kind: 'Fox' }, {}],
  ],
  [
    'a mapping',
    { oneOf: PET_REFS, discriminator: { propertyName: 'kind', mapping: { c: '#/$defs/Cat' } }, $defs: PETS },
    [{ kind: 'c', lives: 9 }, { kind: 'Dog' }],
    [{ kind: 'Cat', lives: 9 }],
  ],
  [
    'a mapping of numbers',
    {
      oneOf: [{ $ref: '#/$defs/A' }],
      discriminator: { propertyName: 'k', mapping: { 1: '#/$defs/A' } },
      $defs: { A: { properties: { k: { const: 1 } } } },
    },
    [{ k: 1 }],
    [{ k: '1' }, {}],
  ],
  [
    'a discriminator on a base',
    {
      $ref: '#/$defs/Pet',
      $defs: { Pet: { type: 'object', discriminator: 'kind' }, Cat: { allOf: [{ $ref: '#/$defs/Pet' }, PETS.Cat] } },
    },
    [{ kind: 'Cat', lives: 9 }],
    [{ kind: 'Cat' }, { kind: 'Fox' }],
  ],
  ['a pattern of another engine', { type: 'string', pattern: '\\A(?P<a>[\\w-.]+)\\:{x}\\Z' }, ['a-.:{x}'], ['a:x']],
  ['uint8', { ...INTEGER, format: 'uint8' }, [0, 255], [-1, 256]],
  ['uint64', { items: { ...INTEGER, format: 'uint64' } }, [[2n ** 64n - 1n]], [[2n ** 64n], [-1]]],
  ['uint', { ...INTEGER, format: 'uint' }, [0], [-1]],
  ['iri', { type: 'string', format: 'iri' }, ['http://a.example/é'], ['é', 'http://a.example/ é']],
  [
    'uuid7',
    { type: 'string', format: 'uuid7' },
    ['123e4567-e89b-72d3-a456-426614174000'],
    ['123e4567-e89b-42d3-a456-426614174000'],
  ],
  ['base64', { type: 'string', format: 'base64' }, ['YQ=='], ['YQ']],
  ['base64url', { type: 'string', format: 'base64url', contentEncoding: 'base64url' }, ['YQ', '-_-_'], ['+/+/']],
])('reads %s', async (_, schema, good, bad) => {
  const { validate, edges, notes } = await load(schema);
  expect([good.filter((each) => !validate(each)), bad.filter((each) => validate(each)), notes]).toEqual([[], [], []]);
  expect(edges().length).toBeGreaterThan(0);
});

test('a sized integer is tried at both ends, in a string too', async () => {
  expect((await load({ ...INTEGER, format: 'int16' })).edges()).toEqual(expect.arrayContaining([-32768, 32767]));
  const texts = (await load({ type: 'string', format: 'uint32' })).edges();
  expect(texts).toContain('4294967295');
  expect(texts.filter((text) => !/^\d+$/.test(String(text)))).toEqual([]);
});

test('what is unknown is named once, and binds nothing', async () => {
  const member = { type: 'string', javaType: 'A', _enum: ['a'], note: 'a', comment: 'a', format: 'datetime' };
  const { notes, validate } = await load({ properties: { a: member, b: member } });
  expect(validate({ a: 'other' })).toBe(true);
  expect(notes?.map((note) => note.match(/"[^"]+"/g))).toEqual([
    ['"javaType"', '"_enum"', '"note"', '"comment"'],
    ['"datetime"', '"date-time"'],
  ]);
});

test.each<[object, string]>([
  [{ maxLenght: 3 }, 'maxLength'],
  [{ max_length: 3 }, 'maxLength'],
  [{ requried: ['a'] }, 'required'],
  [{ propertys: {} }, 'properties'],
  [{ additionalproperties: false }, 'additionalProperties'],
  [{ tpye: 'string' }, 'type'],
  [{ enums: ['a'] }, 'enum'],
  [{ ref: '#/a' }, '$ref'],
  [{ nulable: true }, 'nullable'],
])('%j is a near miss', async (schema, meant) => {
  await expect(load(schema)).rejects.toThrow(`Did you mean "${meant}"?`);
});

test('two files may give the same $id to parts of their own', async () => {
  const nested = (type: string) => ({ $id: 'T0', anyOf: [{ type }, { type: 'array', items: { $ref: 'T0' } }] });
  const { validate } = await load(nested('string'), 'b.json', { 'b.json': nested('integer') });
  expect([[1], ['a']].map(validate)).toEqual([true, false]);
});

const API = `asyncapi: 3.0.0
channels: { a: { messages: { Count: { $ref: '#/components/messages/Count' } } } }
components:
  messages: { Count: { name: count, payload: { $ref: '#/components/schemas/List' } } }
  schemas:
    List: { type: array, items: { $ref: 'parts.yaml#/Item' } }
    Unused: { type: nonsense }
`;
const PARTS = { 'api.yaml': API, 'parts.yaml': 'Item: { type: integer }' };

test.each([
  'a.json#/$defs/List',
  'a.json#list',
  'api.yaml#/components/schemas/List',
  'api.yaml#/channels/a/messages/Count',
])('a manifest names %s', async (name) => {
  const $defs = { List: { $anchor: 'list', type: 'array', items: { $ref: '#/$defs/N' } }, N: INTEGER };
  const { validate, edges, notes } = await load({ $defs }, name, PARTS);
  expect([[1], ['a'], 1].map(validate)).toEqual([true, false, false]);
  expect([edges().length > 3, notes]).toEqual([true, []]);
  const { problems } = await generate(byId(projectWith(name, { 'a.json': { $defs }, ...PARTS }), ['demo']), false);
  expect(problems).toEqual([]);
});

test.each([
  [
    'api.yaml',
    'is no schema, but an AsyncAPI document. Point to one inside it, such as "api.yaml#/components/schemas/List"',
  ],
  ['api.yaml#/components/schemas', 'is no schema, but a collection'],
  ['api.yaml#/components/schemas/Lsit', 'Did you mean "List"?'],
  ['api.yaml#/components/schemas/Unused', 'api.yaml:7: not a valid schema'],
])('a manifest cannot name %s', async (name, message) => {
  await expect(load(true, name, PARTS)).rejects.toThrow(message);
});
