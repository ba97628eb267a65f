import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Files, scratchFolder } from '../../../test/scratch-project.js';
import { readJson } from '../../base/index.js';
import { compileSchemas } from './compile.js';
import { DRAFTS } from './dialects.js';
import { readSchemas } from './read-schemas.js';

const load = async (files: Files) => compileSchemas(await readSchemas(join(scratchFolder(files), 'p')));

const INTEGER = { type: 'integer' };

test.each<[string, Files]>([
  ['a sibling in YAML', { 'p/a.json': { $ref: 'mon entrée.yaml' }, 'p/mon entrée.yaml': 'type: integer' }],
  [
    'another folder, and back',
    {
      'p/a.json': { $ref: '../o/x.json#/$defs/n' },
      'o/x.json': { $defs: { n: { $ref: '../p/s/n.json' } } },
      'p/s/n.json': INTEGER,
    },
  ],
  [
    'an $id in another folder',
    {
      'p/a.json': { $id: 'https://example.com/s/a', $ref: 'count' },
      'o/broken.json': '{',
      'o/x.json': { $id: 'https://example.com/s/count', ...INTEGER },
    },
  ],
  [
    'a file beside one with an $id',
    { 'p/a.json': { $id: 'https://example.com/a', $ref: 'b.json' }, 'p/b.json': INTEGER },
  ],
  ['a pointer under a URN', { 'p/a.json': { $id: 'urn:x:a', $ref: '#/$defs/a~1b%20c', $defs: { 'a/b c': INTEGER } } }],
  ['an $anchor', { 'p/a.json': { $ref: 'b.json#n' }, 'p/b.json': { $defs: { x: { $anchor: 'n', ...INTEGER } } } }],
  ['a draft-07 anchor', { 'p/a.json': { $ref: '#n', definitions: { x: { $id: '#n', ...INTEGER } } } }],
  [
    'a draft-07 tuple, from 2020-12',
    {
      'p/a.json': { $schema: DRAFTS[2020], $ref: 'b.json#/items/0' },
      'p/b.json': { $schema: DRAFTS['07'], items: [INTEGER] },
    },
  ],
])('follows a $ref to %s', async (_, files) => {
  expect([1, 'one'].map((await load(files)).validator('a.json'))).toEqual([true, false]);
});

test('documents have plain references only', async () => {
  const { documents } = await load({
    'p/a.json': { $id: 'https://example.com/a', items: { $ref: 'https://example.com/b#n' } },
    'o/b.json': { $id: 'https://example.com/b', definitions: { n: { $anchor: 'n' } } },
  });
  expect(documents).toEqual({
    'a.json': { $schema: DRAFTS['07'], items: { $ref: '../o/b.json#/definitions/n' } },
    '../o/b.json': { $schema: DRAFTS['07'], definitions: { n: {} } },
  });
});

test.each<[string, object, unknown, unknown]>([
  ['a 2020-12 tuple without $schema', { prefixItems: [INTEGER], items: false }, [1], [1, 2]],
  ['a draft-07 tuple without $schema', { items: [INTEGER], additionalItems: false }, [1], [1, 2]],
  ['recursion', { type: 'array', items: { $ref: '#' } }, [[[]]], [[1]]],
  ['bytes', { format: 'bytes' }, '\0ÿ', 'Ā'],
  ['a format', { format: 'date' }, '2024-02-29', '2023-02-29'],
  ['a number too large for a double', { type: 'number' }, Number.POSITIVE_INFINITY, '1'],
  ['a decimal step', { multipleOf: 0.1 }, 0.3, 0.35],
  ['a member named like a method', { required: ['constructor'] }, { constructor: 1 }, {}],
  ['notes', { 'x-note': { any: 1 }, deprecated: true, properties: { nullable: INTEGER } }, {}, { nullable: '' }],
])('validates %s', async (_, schema, good, bad) => {
  const validate = (await load({ 'p/a.json': schema })).validator('a.json');
  expect([validate(good), validate(bad)]).toEqual([true, false]);
});

const KG = '"if":{"properties":{"unit":{"const":"kg"}},"required":["unit"]}';

// As text, since no object literal holds these numbers or a member named __proto__.
test.each([
  ['{"multipleOf":0.01}', '1000000.19', '1000000.191'],
  ['{"multipleOf":0.1}', '0.3', '0.30000000000000004'],
  ['{"multipleOf":1e-8}', '12391239123', '1e-9'],
  ['{"multipleOf":1.5}', '4.5e300', '1e300'],
  ['{"items":{"multipleOf":3}}', '[9007199254740993]', '[9007199254740992]'],
  ['{"items":{"maximum":9223372036854775807}}', '[9223372036854775807]', '[9223372036854775808]'],
  ['{"items":{"minimum":9007199254740993}}', '[9007199254740993.0]', '[9.007199254740992e15]'],
  ['{"items":{"exclusiveMaximum":1e19}}', '[9999999999999999999]', '[10000000000000000000]'],
  ['{"items":{"maximum":1e23}}', '[99999999999999991611392]', '[2e23]'],
  ['{"items":{"format":"int64"}}', '[-9223372036854775808]', '[-9223372036854775809]'],
  ['{"const":{"n":[9007199254740993]}}', '{"n":[9007199254740993]}', '{"n":[9007199254740992]}'],
  ['{"items":{"enum":[1,1234567890123456789]}}', '[1234567890123456789,1E0]', '[1234567890123456800]'],
  ['{"enum":[{"a":1}]}', '{"a":1}', '{"valueOf":1}'],
  ['{"uniqueItems":true}', '[9007199254740992,9007199254740993]', '[1e19,10000000000000000000]'],
  ['{"uniqueItems":true,"items":{"type":"string"}}', '["a"]', '["__proto__","__proto__"]'],
  ['{"properties":{"__proto__":{"type":"number"}}}', '{"__proto__":1}', '{"__proto__":"a"}'],
  ['{"properties":{"__proto__":{}},"additionalProperties":false}', '{"__proto__":1}', '{"a":1}'],
  ['{"dependencies":{"__proto__":["a"]}}', '{"__proto__":1,"a":1}', '{"__proto__":1}'],
  ['{"items":{"contains":{"const":1}}}', '[[1],[1]]', '[[1],[]]'],
  ['{"not":{"items":[{"const":1}],"contains":{}}}', '[]', '[1]'],
  [`{${KG},"unevaluatedProperties":false}`, '{"unit":"kg"}', '{"unit":"g"}'],
  [`{${KG},"else":{"properties":{"n":{}}},"unevaluatedProperties":false}`, '{"n":1}', '{"unit":"kg","n":1}'],
  ['{"anyOf":[{"patternProperties":{"^a":{}}}],"unevaluatedProperties":false}', '{"ab":1}', '{"constructor":1}'],
  ['{"contains":{"const":"x"},"unevaluatedItems":false}', '["x","x"]', '["x",7]'],
  ['{"anyOf":[{"items":{"type":"string"}},true],"unevaluatedItems":{"const":1}}', '["a","b"]', '["a",1]'],
])('%s takes %s and refuses %s', async (schema, good, bad) => {
  const validate = (await load({ 'p/a.json': schema })).validator('a.json');
  expect([good, bad].map((text) => validate(readJson(text)))).toEqual([true, false]);
});

test('a complaint has every digit of its bound, and holds no bigint', async () => {
  const validate = (await load({ 'p/a.yaml': 'maximum: 9223372036854775807' })).validator('a.yaml');
  expect(validate(2n ** 63n)).toBe(false);
  expect(JSON.stringify(validate.errors)).toContain('must be <= 9223372036854775807');
});

test('a deep value under a recursive "unevaluatedProperties" gets a verdict', async () => {
  const schema = { anyOf: [{ properties: { next: { $ref: '#' } } }], unevaluatedProperties: false };
  const validate = (await load({ 'p/a.json': schema })).validator('a.json');
  const nested = (end: string): unknown => JSON.parse(`${'{"next":'.repeat(200)}${end}${'}'.repeat(200)}`);
  expect([validate(nested('{}')), validate(nested('{"other":1}'))]).toEqual([true, false]);
});

test.each<[object, string]>([
  [{ properties: { n: { minimun: 1 } } }, 'a.json:4: unknown schema keyword "minimun". Did you mean "minimum"?'],
  [{ $schema: DRAFTS['07'], prefixItems: [] }, 'a.json:3: unknown schema keyword "prefixItems". It needs "$schema"'],
  [{ $schema: DRAFTS[2020], items: [{}] }, 'a.json:3: "items" cannot be a list'],
  [
    { $schema: 'http://json-schema.org/draft-03/schema#' },
    'a.json:2: $schema "http://json-schema.org/draft-03/schema#" is not',
  ],
  [
    { items: { $dynamicRef: '#x' }, $dynamicAnchor: 'x', $defs: { b: { $id: 'b', $dynamicAnchor: 'x' } } },
    'Dynamic references are not supported',
  ],
  [{ type: 'strng' }, 'Did you mean "string"?'],
  [{ properties: { n: { required: true } } }, 'a.json:4: not a valid schema: "properties.n.required" must be a list'],
  [{ pattern: '(' }, 'a.json:2: the regular expression "(" is not valid'],
  [{ $ref: 'https://example.com/b.json' }, 'never fetches from the network'],
  [{ $ref: 'aa.json' }, 'does not exist. Did you mean "a.json"?'],
  [{ $ref: '#/$defs/nme', $defs: { name: {} } }, 'Did you mean "name"?'],
  [{ anyOf: [INTEGER, { $ref: '#' }] }, 'refers to itself without end'],
])('refuses %j', async (schema, message) => {
  await expect(load({ 'p/a.json': schema })).rejects.toThrow(message);
});
