import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { draft2020, drawn, record, schemaSet, shrunk, sourceOf } from '../../test/schema-values.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { UsageError } from '../base/errors.js';
import { compileSchemas } from '../spec/schemas/compile.js';
import { readSchemas } from '../spec/schemas/read-schemas.js';
import { validatorRuntime } from '../spec/schemas/runtime.js';
import type { JsonSchema } from '../spec/types.js';
import {
  integerMembers,
  invalidValues,
  numberEdges,
  simplestValue,
  textEdges,
  texts,
  type ValueSource,
  validValues,
  withUnknownMembers,
} from './index.js';

type Message = Record<string, unknown>;

const string = { type: 'string' };
const integer = { type: 'integer' };
const number = { type: 'number' };
const edgesOf = <T = Message>(schema: JsonSchema, rest?: Partial<ValueSource>): T[] =>
  validValues(sourceOf(schema, rest)).edges as T[];
const allOf = <T = Message>(schema: JsonSchema, rest?: Partial<ValueSource>): T[] => {
  const cases = validValues(sourceOf(schema, rest));
  return [...cases.edges, ...drawn(cases)] as T[];
};

const operators = ['add', 'sub', 'mul'];
const expression = { $ref: '#/definitions/expression' };
const methods = Array.from({ length: 16 }, (_, index) => `m${index}`);
const conditional = (test: object, met: object, unmet: object = {}): object =>
  Object.fromEntries([
    ['if', test],
    ['then', met],
    ['else', unmet],
  ]);

const schemas: Record<string, JsonSchema> = {
  'JSON-RPC': {
    type: 'object',
    required: ['jsonrpc', 'method'],
    properties: {
      jsonrpc: { const: '2.0' },
      method: { type: 'string', not: { pattern: '^rpc\\.' } },
      params: { type: ['array', 'object'] },
      id: { type: ['string', 'integer', 'null'] },
    },
  },
  'a union of commands': {
    oneOf: [
      record({ op: { const: 'get' }, key: string }, { additionalProperties: false }),
      record({ op: { const: 'set' }, key: string, value: true, ttl: { ...integer, minimum: 0 } }),
    ],
  },
  'a tree': record({ name: string, children: { type: 'array', items: { $ref: '#' } } }),
  'expressions whose first branches recurse': {
    ...expression,
    definitions: {
      expression: {
        oneOf: [...operators.map((op) => record({ op: { const: op }, left: expression, right: expression })), number],
      },
    },
  },
  'an array of such arrays': { type: 'array', items: { $ref: '#' } },
  'pairs that nest, or else text': { anyOf: [{ type: 'array', items: [{ $ref: '#' }, { $ref: '#' }] }, string] },
  'entities that all refer to each other': {
    $ref: '#/definitions/m0',
    definitions: Object.fromEntries(
      methods.map((name) => [
        name,
        {
          type: 'object',
          properties: Object.fromEntries(methods.slice(0, 8).map((to) => [to, { $ref: `#/definitions/${to}` }])),
        },
      ]),
    ),
  },
  'OpenAPI inheritance': {
    ...draft2020,
    allOf: [
      record({ id: { ...integer, format: 'int64' }, at: { ...string, format: 'date-time' } }),
      { properties: { tag: { type: ['string', 'null'] }, id: { minimum: 1 } } },
    ],
    unevaluatedProperties: false,
  },
  'many conditions on one member': record(
    { method: { enum: methods } },
    {
      allOf: methods.map((name) =>
        conditional({ properties: { method: { const: name } } }, record({ [name]: integer })),
      ),
    },
  ),
  'either of two members': {
    type: 'object',
    properties: { a: string, b: integer },
    oneOf: [{ required: ['a'] }, { required: ['b'] }],
  },
  'overlapping oneOf': {
    oneOf: [
      { ...integer, multipleOf: 3 },
      { ...integer, multipleOf: 5 },
    ],
  },
  dependencies: {
    type: 'object',
    properties: { card: string, address: string, zip: integer, gift: { type: 'boolean' } },
    dependencies: { card: ['address'], address: ['zip'], gift: record({ note: string }) },
  },
  'a map': {
    type: 'object',
    additionalProperties: integer,
    propertyNames: { pattern: '^[a-z]{2,8}$' },
    minProperties: 2,
    maxProperties: 3,
  },
  'patterned members': {
    type: 'object',
    patternProperties: { '^x-': string, '^\\d+$': number },
    additionalProperties: false,
  },
  'two of four members': {
    type: 'object',
    properties: { a: integer, b: integer, c: integer, d: integer },
    minProperties: 2,
    maxProperties: 2,
  },
  'a draft-07 tuple': {
    type: 'array',
    items: [{ const: 'SET' }, string, integer],
    minItems: 2,
    additionalItems: false,
  },
  'a 2020-12 tuple': {
    ...draft2020,
    type: 'array',
    prefixItems: [string, number],
    items: { type: 'boolean' },
    minItems: 2,
  },
  'a set': { type: 'array', items: { enum: ['r', 'w', 'x', 'd'] }, uniqueItems: true, minItems: 3 },
  contains: { ...draft2020, type: 'array', items: integer, contains: { minimum: 1e6 }, minContains: 2, maxContains: 3 },
  cents: { ...number, multipleOf: 0.01, exclusiveMinimum: 0, maximum: 999.99 },
  'a narrow open range': { ...number, exclusiveMinimum: 0.001, exclusiveMaximum: 0.002 },
  'far from zero': { ...integer, maximum: -1e12, multipleOf: 7 },
  'astral lengths': { ...string, minLength: 3, maxLength: 4 },
  'a pattern with lengths': { ...string, pattern: '^[A-Z]{2}(-\\d+)+$', minLength: 12, maxLength: 14 },
  'an unanchored pattern': { ...string, pattern: 'cat|^dog', minLength: 6 },
  lookaheads: { ...string, pattern: '^(?=.*\\d)(?=.*[A-Z])(?!.*\\s).{8,}$' },
  'a pattern that backtracks': { ...string, pattern: '^(\\w+ ?)*[.]$' },
  'other scripts': { ...string, pattern: '^\\p{Script=Greek}+[\\u0410-\\u044f]\\u{1F600}$' },
  'awkward names': JSON.parse(
    '{"type":"object","required":["constructor","a/b"],"properties":{"a/b":{"type":"integer"}}}',
  ),
  anything: true,
};

describe.each(Object.entries(schemas))('%s', (_, schema) => {
  const source = sourceOf(schema);
  const validate = source.schemas.validator(source.name);

  test('gives varied valid values that shrink to an end', () => {
    const cases = validValues(source);
    const random = drawn(cases);
    expect([...cases.edges, ...random].filter((value) => !validate(value))).toEqual([]);
    expect(new Set(random.map((value) => JSON.stringify(value))).size).toBeGreaterThan(30);
    expect(cases.edges.length).toBeLessThan(400);
    expect(JSON.stringify(cases.edges).length).toBeLessThan(1_000_000);
    for (const start of [...cases.edges.slice(-3), ...random.slice(0, 5)]) {
      expect(cases.arbitrary?.canShrinkWithoutContext(start)).toBe(true);
      expect(shrunk(cases, start, () => true).attempts.filter((value) => !validate(value))).toEqual([]);
    }
  });

  test('gives mutations that are invalid', () => {
    for (const kind of ['missingMember', 'wrongType', 'invalidValue', 'unknownOperation'] as const) {
      const cases = invalidValues(source, kind);
      expect([...cases.edges, ...drawn(cases, 30)].filter(({ value }) => validate(value))).toEqual([]);
      expect(cases.edges.slice(0, 50).filter((edge) => !cases.arbitrary?.canShrinkWithoutContext(edge))).toEqual([]);
    }
  });
});

test('every bundled schema gives valid values', async () => {
  const folder = fileURLToPath(new URL('../../schemas/', import.meta.url));
  for (const id of readdirSync(folder).filter((name) => name !== 'kit')) {
    const set = compileSchemas(await readSchemas(join(folder, id)));
    for (const name of Object.keys(set.documents)) {
      const cases = validValues({ schemas: set, name });
      expect([...cases.edges, ...drawn(cases, 20)].filter((value) => !set.validator(name)(value))).toEqual([]);
      expect(cases.edges.length, `${id}/${name}`).toBeLessThanOrEqual(45);
    }
  }
});

describe('edges', () => {
  const sides = record({ operation: { const: 1 }, a: number, b: number }, { examples: [{ operation: 1, a: 3, b: 4 }] });

  test('begin with the examples, and give each member every number', () => {
    const edges = edgesOf(sides);
    expect(edges[0]).toEqual({ operation: 1, a: 3, b: 4 });
    expect(edges.length).toBeLessThan(30);
    for (const side of ['a', 'b'])
      expect(edges.map((edge) => edge[side])).toEqual(expect.arrayContaining([...numberEdges]));
  });

  test('pair like with like', () => {
    const ratios = edgesOf<{ a: number; b: number }>(sides)
      .filter(({ a, b }) => [a, b].some((side) => side !== 0 && Math.abs(side) > 0.01 && Math.abs(side) < 100))
      .flatMap(({ a, b }) => (a && b ? [Math.abs(Math.log10(Math.abs(a / b)))] : []));
    expect(Math.max(...ratios)).toBeLessThan(3);
  });

  test('hold the bounds, and no integer beyond 2^53', () => {
    expect(edgesOf({ ...integer, exclusiveMinimum: 4, maximum: 65535 })).toEqual([5, 65535]);
    expect(Math.max(...allOf<number>(integer).map(Math.abs))).toBe(2 ** 53);
    const lengths = edgesOf<string>({ ...string, minLength: 2, maxLength: 64 }).map((text) => [...text].length);
    expect([Math.min(...lengths), Math.max(...lengths)]).toEqual([2, 64]);
  });

  test('hold every enum value and branch, and optional members both ways', () => {
    const edges = edgesOf({ properties: { level: { enum: methods }, id: { anyOf: [integer, { type: 'null' }] } } });
    expect(new Set(edges.map((edge) => edge.level))).toEqual(new Set([...methods, undefined]));
    expect(edges.map((edge) => edge.id)).toEqual(expect.arrayContaining([undefined, null, 2 ** 31]));
    const names = edgesOf(schemas['many conditions on one member'] as JsonSchema).map((edge) => edge.method);
    expect(new Set(names)).toEqual(new Set(methods));
  });

  test('of an array are empty, single, doubled and long, and hold the edges of its items', () => {
    const edges = edgesOf<string[]>({ type: 'array', items: string });
    expect(edges).toEqual(expect.arrayContaining([[], ['a'], ['a', 'a']]));
    expect(Math.max(...edges.map((edge) => edge.length))).toBe(100);
    expect(edges.flat()).toEqual(expect.arrayContaining([...textEdges]));
  });

  test('of a character class hold each printable character, spaces at the ends, and both lengths', () => {
    const edges = edgesOf<string>({ ...string, pattern: '^[ -"%-{}~]{2,20}$' });
    expect(new Set(edges.join('')).size).toBe(92);
    expect(edges.some((text) => text.startsWith(' ')) && edges.some((text) => text.endsWith(' '))).toBe(true);
    expect(edges.map((text) => text.length)).toEqual(expect.arrayContaining([2, 20]));
  });

  test('of bytes hold all 256', () => {
    const edges = edgesOf<string>({ ...string, format: 'bytes' });
    expect(new Set(edges.join('')).size).toBe(256);
    expect(edges).toEqual(expect.arrayContaining(['\r\n', '\0']));
  });

  test('that `accepts` refuses take no other member with them', () => {
    const accepts = (value: unknown): boolean => !(value as { a: string }).a.includes(' ');
    const edges = edgesOf(record({ a: string, b: string }), { accepts });
    expect(edges.every(accepts)).toBe(true);
    expect(edges.map((edge) => edge.b)).toEqual(expect.arrayContaining([...textEdges]));
  });
});

describe('random values', () => {
  test('hold only named members, and nothing that JSON would change', () => {
    const values = allOf(record({ n: number, i: { ...integer, maximum: 0 }, s: string }));
    expect(new Set(values.flatMap(Object.keys))).toEqual(new Set(['n', 'i', 's']));
    expect(JSON.parse(Buffer.from(JSON.stringify(values)).toString())).toEqual(values);
    expect(values.filter(({ s }) => /\p{Cs}/u.test(String(s)))).toEqual([]);
  });

  test('depend on the seed alone', () => {
    const make = (seed: number): unknown[] => drawn(validValues(sourceOf(schemas['JSON-RPC'] as JsonSchema)), 50, seed);
    expect(make(7)).toEqual(make(7));
    expect(make(7)).not.toEqual(make(8));
  });

  test('do not depend on what was generated before', () => {
    const schema = schemas['expressions whose first branches recurse'] as JsonSchema;
    const used = sourceOf(schema);
    drawn(invalidValues(used, 'wrongType'), 20);
    const [first, second] = [used, sourceOf(schema)].map(validValues).map((cases) => [cases.edges, drawn(cases, 20)]);
    expect(first).toEqual(second);
  });

  test('are mostly ordinary', () => {
    const sizes = drawn(validValues(sourceOf(number)), 1000).map((value) => Math.abs(value as number));
    expect(sizes.filter((size) => size <= 1000).length).toBeGreaterThan(700);
    expect(sizes.filter((size) => size > 1e100).length).toBeGreaterThan(10);
    expect(drawn(texts(), 1000).filter((text) => text.length < 40).length).toBeGreaterThan(900);
  });

  test.each(Object.keys(validatorRuntime.formats))('of format %s vary', (format) => {
    expect(new Set(allOf({ ...string, format })).size).toBeGreaterThan(30);
  });
});

test('references reach other documents by path, $id and anchor', async () => {
  const folder = scratchFolder({
    'p/request.json': record({
      a: { $ref: '../shared/l id.json' },
      b: { $ref: 'urn:demo:types#/$defs/a~1b' },
      c: { $ref: 'urn:demo:types#flag' },
    }),
    'p/types.json': {
      $id: 'urn:demo:types',
      $defs: { 'a/b': { $ref: '#/$defs/x' }, x: { const: 'x' }, f: { $anchor: 'flag', const: false } },
    },
    'shared/l id.json': { $ref: 'base.json' },
    'shared/base.json': { const: 7 },
  });
  const set = compileSchemas(await readSchemas(join(folder, 'p')));
  expect(validValues({ schemas: set, name: 'request.json' }).edges).toEqual([{ a: 7, b: 'x', c: false }]);
});

describe('narrowing', () => {
  const request = {
    ...record({ command: string }),
    properties: { command: string, id: integer, files: { type: 'array' } },
    examples: [{ command: 'ls' }, { command: 'kit.b', id: 2 }],
  };
  const narrow = { required: ['id'], properties: { command: { pattern: '^kit\\.[a-z]+$' }, files: false } };

  test('binds every value', () => {
    const fitting = { command: expect.stringMatching(/^kit\.[a-z]+$/), id: expect.any(Number) };
    for (const value of allOf(request, { narrow })) expect(value).toEqual(fitting);
  });

  test('may not hold a misspelt keyword', () => {
    const misspelt = { properties: { command: { patern: '^kit' } } };
    expect(() => allOf(request, { narrow: misspelt })).toThrow(
      /#\/properties\/command: .*"patern".*Did you mean "pattern"/,
    );
  });

  test('binds the simplest value', () => {
    expect(simplestValue(sourceOf(request))).toEqual({ command: 'ls' });
    expect(simplestValue(sourceOf(request, { narrow }))).toEqual({ command: 'kit.b', id: 2 });
    expect(simplestValue(sourceOf({ ...request, examples: [] }, { narrow }))).toEqual({ command: 'kit.a', id: 1 });
  });
});

describe('shrinking', () => {
  const cases = validValues(
    sourceOf({
      ...record({ n: number, s: string }),
      properties: { n: number, s: string, l: { type: 'array', items: integer } },
    }),
  );
  const start = { n: -123456.789, s: 'Some text with a % in it', l: [5, 2 ** 32 + 1, 7] };
  const shrink = (fails: (value: typeof start) => boolean) => shrunk(cases, start, (v) => fails(v as typeof start));

  test('reaches the plain value at once when all fail', () => {
    expect(shrink(() => true)).toEqual({ input: { n: 1, s: 'a' }, attempts: [{ n: 1, s: 'a' }] });
  });

  test('finds the cause within few attempts', () => {
    const { input, attempts } = shrink(({ s }) => s.includes('%'));
    expect(input).toEqual({ n: 1, s: '%' });
    expect(attempts.findIndex((value) => JSON.stringify(value) === JSON.stringify(input))).toBeLessThan(15);
    expect(shrink(({ n }) => n < 0).input).toEqual({ n: -1, s: 'a' });
    expect(shrink(({ l }) => l?.some((item) => item >= 2 ** 31)).input).toEqual({ n: 1, s: 'a', l: [3e9] });
  });

  test('finds a length', () => {
    expect(
      shrunk(texts(), textEdges.find((text) => text.length === 1000) ?? '', (text) => text.length > 255).input,
    ).toBe('a'.repeat(256));
  });
});

describe('a schema that cannot be honoured is named', () => {
  test.each<[JsonSchema, string]>([
    [record({ a: { ...string, format: 'emial' } }), '#/properties/a: cannot generate values for "format"'],
    [
      { properties: { a: { ...string, contentMediaType: 'image/png' } } },
      '#/properties/a: cannot generate values for "contentMediaType"',
    ],
    [
      { properties: { a: { ...integer, minimum: 5, maximum: 4 } } },
      '#/properties/a: cannot generate values for "minimum"',
    ],
    [
      { anyOf: [{ type: 'null' }, { ...string, pattern: '^(\\d{9})-\\1$' }] },
      '#/anyOf/1: cannot generate values for "pattern"',
    ],
    [record({ a: { ...string, not: string } }), '#/properties/a: cannot generate values for "not"'],
    [{ oneOf: [string, string] }, '#: cannot generate values for "oneOf"'],
    [record({ next: { $ref: '#' } }), '#: cannot generate values for "$ref"'],
    [record({ a: false }), '#/properties/a: cannot generate values for "false"'],
    [
      { type: 'array', items: { type: 'boolean' }, uniqueItems: true, minItems: 3 },
      '#: cannot generate values for "uniqueItems"',
    ],
  ])('%j', (schema, message) => {
    const source = sourceOf(schema);
    expect(() => validValues(source)).toThrow(UsageError);
    expect(() => validValues(source)).toThrow(`request.json${message}`);
  });

  test('as is a filter that passes nothing', () => {
    expect(() => validValues(sourceOf(string, { accepts: () => false }))).toThrow(/request\.json#.*cannot be sent/);
  });

  test('unless an example shows the way', () => {
    expect(allOf({ ...string, pattern: '^(\\d{9})-\\1$', examples: ['123456789-123456789'] })).toContain(
      '123456789-123456789',
    );
  });
});

describe('unknown members', () => {
  test('go only where they are allowed', () => {
    const schema = record(
      { open: record({ a: integer }), map: { type: 'object', additionalProperties: integer, maxProperties: 0 } },
      { additionalProperties: false },
    );
    const cases = withUnknownMembers(sourceOf(schema));
    expect(cases.edges.length).toBeGreaterThan(4);
    for (const value of [...cases.edges, ...drawn(cases)] as { open: Message }[]) {
      expect(Object.keys(value)).toEqual(['open', 'map']);
      expect(Object.keys(value.open).length).toBeGreaterThan(1);
    }
    expect(shrunk(cases, cases.edges[1], () => true).input).toEqual({ open: { kitExtra: 'a', a: 1 }, map: {} });
  });

  test('reach nested objects', () => {
    const { edges } = withUnknownMembers(sourceOf(record({ list: { type: 'array', items: record({ a: integer }) } })));
    expect(edges).toContainEqual({ list: [{ a: 1, kitExtra: 'a' }] });
  });

  test('are none where no object allows them', () => {
    expect(withUnknownMembers(sourceOf(record({ a: string }, { additionalProperties: false })))).toEqual({ edges: [] });
    expect(withUnknownMembers(sourceOf(string))).toEqual({ edges: [] });
  });
});

test('integerMembers lists the numbers that may not have a fraction', () => {
  const source = sourceOf(
    record({
      op: { const: 1 },
      x: number,
      'a/b': { type: 'array', items: integer },
      either: { anyOf: [integer, number] },
      e: { enum: [1, 2.5] },
    }),
  );
  const value = { op: 1, x: 2, 'a/b': [3, 4], either: 5, e: 1, extra: 6 };
  expect(integerMembers(source, value)).toEqual(['/op', '/a~1b/0', '/a~1b/1']);
});

test("follows a $ref out of the protocol's folder and back in", () => {
  const schemas = schemaSet({
    'request.json': { $ref: '../shared/envelope.json' },
    '../shared/envelope.json': record({ body: { $ref: '../demo/body.json' } }),
    'body.json': { const: 7 },
  });
  expect(simplestValue({ schemas, name: 'request.json' })).toEqual({ body: 7 });
});
