import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Files, scratchFolder } from '../../test/scratch-project.js';
import { importCode } from './import-code.js';
import { preparePlain } from './import-plain.js';

/** Each makes 42 the default export of a.ts. */
const PLAIN: Record<string, Files> = {
  'types, enums and parameter properties': {
    'a.ts': `import { type T, Shape, E } from './b.js';
      class Box implements Shape { #more = 1; constructor(readonly n: T) {} get sum() { return this.n + this.#more; } }
      export default new Box(E.Next satisfies number).sum;`,
    'b.ts': 'export type T = number; export interface Shape { n: T } export enum E { First = 40, Next }',
  },
  'every form of import and export': {
    'a.ts': "import * as all from './lib/b.ts'; export default all.one + all.renamed + all.c.default();",
    'lib/b.ts': `export * from '../c.js'; export { two as renamed } from "../c.js"; export * as c from '../c.js';`,
    'c.ts': 'export const { one, two } = { one: 1, two: 2 }; export default function () { return 39; }',
  },
  'a module that two others import, and that changes': {
    'a.ts': "import './b.js'; import { bump, count } from './c.js'; bump(); export default count;",
    'b.ts': "import { bump } from './c.js'; bump();",
    'c.ts': 'export let count = 40; export function bump() { count++; }',
  },
  "Node's modules": {
    'a.ts': "import path, { basename } from 'node:path'; export default Number(basename(path.join('x', '42')));",
  },
  'a byte-order mark and CRLF': { 'a.ts': '\ufeff// note\r\nexport default 42 as number;\r\n' },
};

const OTHER: Record<string, Files> = {
  'a namespace': {
    'a.ts': 'const n = [40]; namespace N { export const two = n.push(0); } export default 38 + 2 * n.length;',
  },
  'a top-level await': { 'a.ts': 'export default await Promise.resolve(42);' },
  'import.meta': { 'a.ts': "export default import.meta.url.endsWith('a.ts') ? 42 : 0;" },
  'a dynamic import': { 'a.ts': "export default import('./b.js').then((b) => b.n);", 'b.ts': 'export const n = 42;' },
  require: { 'a.ts': "export default require('./b' + '.cjs');", 'b.cjs': 'module.exports = 42;' },
  'a cycle': {
    'a.ts': "import { n } from './b.js'; export function half() { return 21; } export default n;",
    'b.ts': "import { half } from './a.js'; export const n = 2 * half();",
  },
  'JavaScript beside TypeScript of the same name': {
    'a.ts': "export { n as default } from './b.js';",
    'b.js': 'export const n = 42;',
    'b.ts': 'export const n = 0;',
  },
  'a package': {
    'a.ts': "export { n as default } from 'answer';",
    'node_modules/answer/index.js': 'exports.n = 42;',
  },
};

async function load(files: Files) {
  const root = scratchFolder(files);
  const path = join(root, 'a.ts');
  return { run: preparePlain(path, {}), value: await (await importCode(root, path)).default };
}

test.each(Object.entries(PLAIN))('plain code runs without jiti: %s', async (_, files) => {
  const { run, value } = await load(files);
  expect([(await run?.())?.default, value]).toEqual([42, 42]);
});

test.each(Object.entries(OTHER))('other code is left to jiti: %s', async (_, files) => {
  expect(await load(files)).toEqual({ run: undefined, value: 42 });
});

test('an import may stand below its first use', async () => {
  const { value } = await load({
    'a.ts': "export default n;\nimport { n } from './b.js';",
    'b.ts': 'export const n = 42;',
  });
  expect(value).toBe(42);
});

test('a function that throws later names its own file and line', async () => {
  const { value } = await load({ 'a.ts': "interface A {\n  a: 1;\n}\nexport default () => new Error('late').stack;" });
  expect((value as () => string)()).toMatch(/a\.ts:4:/);
});
