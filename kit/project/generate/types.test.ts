import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, writeFiles } from '../../../test/scratch-project.js';
import { literal, readJson } from '../../base/index.js';
import { packageRoot } from '../../base/package-root.js';
import { readSchemas } from '../../spec/schemas/read-schemas.js';
import { importCode } from '../import-code.js';
import { typesOf } from './types.js';
import { PUBLIC_IMPORTS, validatorsSource } from './validators.js';

const ID = { type: 'string', minLength: 2 };

const SCHEMAS = {
  'p/point.json': { type: 'array', prefixItems: [{ type: 'number' }, { type: 'string' }], items: false, minItems: 2 },
  'p/row.json': { type: 'array', prefixItems: [{ type: 'string' }], items: { type: 'number' }, minItems: 1 },
  'p/tree.json': {
    title: 'tree node',
    description: 'Ends a comment: */ oops',
    type: 'object',
    required: ['id'],
    properties: {
      id: { $ref: '#/$defs/id', description: 'A described reference.' },
      children: { type: 'array', minItems: 1, items: { $ref: '#' } },
      at: { $ref: 'point.json' },
      day: { type: ['string', 'null'], format: 'date' },
      any: { description: 'Any value.' },
      'odd-name': { enum: [{ a: 1 }, "it's"] },
      counts: { type: 'object', additionalProperties: { type: 'integer' } },
    },
    $defs: { id: ID },
  },
  'p/wider.json': {
    title: 'TreeNode',
    allOf: [{ $ref: 'tree.json' }, { required: ['more'], properties: { more: { $ref: '#/$defs/id' } } }],
    $defs: { id: ID },
  },
  'p/choice.json': {
    type: 'object',
    required: ['kind'],
    properties: { kind: { type: 'string' }, a: { type: 'number' } },
    anyOf: [{ required: ['a'] }, { required: ['b'], properties: { b: { type: 'boolean' } } }],
  },
  'p/2-anything.json': 'true',
};

const USE = `import type * as t from './types.js';
export const point: t.Point = [1, 'a'];
// @ts-expect-error
export const longPoint: t.Point = [1, 'a', 2];
export const row: t.Row = ['a', 1, 2];
// @ts-expect-error
export const badRow: t.Row = ['a', 'b'];
export const tree: t.TreeNode = { id: 'a', children: [{ id: 'b', at: point }], day: null, any: 5, counts: { a: 1 } };
// @ts-expect-error
export const badTree: t.TreeNode = { id: 'a', children: [{ id: 1 }] };
export const wider: t.Wider = { id: 'a', more: 'b', 'odd-name': "it's" };
// @ts-expect-error
export const narrow: t.Wider = { id: 'a' };
export const choices: t.Choice[] = [{ kind: 'a', a: 1 }, { kind: 'b', b: true }];
// @ts-expect-error
export const noKind: t.Choice = { a: 1 };
export const anything: t.Schema2Anything = 1;
`;

test('types take what the schemas take, one type a schema', async () => {
  const folder = scratchFolder(SCHEMAS);
  const sources = await readSchemas(join(folder, 'p'));
  const types = await typesOf(sources, [...sources.files.keys()]);
  const names = [...types.matchAll(/^export \w+ (\w+)/gm)].map(([, name]) => name);
  expect(names).toEqual(['Schema2Anything', 'Choice', 'Point', 'Row', 'TreeNode', 'Wider', 'Id']);

  writeFiles(folder, {
    'types.ts': types,
    'use.ts': USE,
    'tsconfig.json': { compilerOptions: { strict: true, noEmit: true } },
  });
  const tsc = join(packageRoot(), 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  expect({ status, stdout }, types).toEqual({ status: 0, stdout: '' });
});

test('standalone validators run in a folder with nothing installed', async () => {
  const folder = scratchFolder(SCHEMAS);
  const source = validatorsSource(await readSchemas(join(folder, 'p')), PUBLIC_IMPORTS, () => './types.js');
  expect(source).not.toContain('require(');
  writeFiles(folder, { 'validators.ts': source });
  const isTree = (await importCode(folder, join(folder, 'validators.ts'))).isTreeNode as (value: unknown) => boolean;
  expect(isTree({ id: 'ab', day: '2024-02-29', 'odd-name': { a: 1 }, children: [{ id: 'cd' }] })).toBe(true);
  const faults = [{ id: '😀' }, { day: '2023-02-29' }, { 'odd-name': { a: 2 } }, { children: [{}] }];
  expect(faults.filter((fault) => isTree({ id: 'ab', ...fault }))).toEqual([]);
});

test('standalone validators load if a harmless pattern comes before one that could hang', async () => {
  const folder = scratchFolder({
    'p/name.json': { properties: { first: { pattern: '^a$' }, last: { pattern: '^(a+)+$' } } },
  });
  const source = validatorsSource(await readSchemas(join(folder, 'p')), PUBLIC_IMPORTS, () => './types.js');
  writeFiles(folder, { 'validators.ts': source });
  const isName = (await importCode(folder, join(folder, 'validators.ts'))).isName as (value: unknown) => boolean;
  expect([isName({ first: 'a', last: 'aa' }), isName({ first: 'a', last: 'ab' })]).toEqual([true, false]);
});

test('standalone validators are exact, and no text hangs them', async () => {
  const folder = scratchFolder({
    'p/order.yaml': `
      title: Order
      properties:
        id: { enum: [9007199254740993], format: int64 }
        price: { multipleOf: 0.01 }
        tags: { uniqueItems: true, contains: { pattern: '^(a+)+$' }, unevaluatedItems: false }
      if: { properties: { unit: { const: kg } } }
      unevaluatedProperties: false`,
  });
  const source = validatorsSource(await readSchemas(join(folder, 'p')), PUBLIC_IMPORTS, () => './types.js');
  writeFiles(folder, { 'validators.ts': source });
  const isOrder = (await importCode(folder, join(folder, 'validators.ts'))).isOrder as (value: unknown) => boolean;
  expect(isOrder(readJson('{"id":9007199254740993,"price":1000000.19,"tags":["a"],"unit":"kg"}'))).toBe(true);
  const tags = ['["a","a"]', `["a","${'a'.repeat(100)}!"]`].map((list) => `{"tags":${list}}`);
  const faults = ['{"id":9007199254740992}', '{"price":0.001}', '{"unit":"g"}', ...tags];
  expect(faults.filter((fault) => isOrder(readJson(fault)))).toEqual([]);
});

test('a literal keeps what JSON would lose', () => {
  const value = { ['__proto__']: { a: 1 }, numbers: [-0, Number.POSITIVE_INFINITY], text: '\u2028`${'.repeat(40) };
  const back = new Function(`return ${literal(value)}`)();
  expect(Object.entries(back)).toEqual(Object.entries(value));
});
