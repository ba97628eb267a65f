import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { type Files, scratchFolder } from '../../test/scratch-project.js';
import { importCode } from './import-code.js';

/** Each makes 42 the default export of a.ts. */
const PROJECTS: Record<string, Files> = {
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

function load(files: Files) {
  const root = scratchFolder(files);
  return importCode(root, join(root, 'a.ts'));
}

test.each(Object.entries(PROJECTS))('code runs with %s', async (_, files) => {
  expect(await (await load(files)).default).toBe(42);
});

test('an import may stand below its first use', async () => {
  const files = { 'a.ts': "export default n;\nimport { n } from './b.js';", 'b.ts': 'export const n = 42;' };
  expect((await load(files)).default).toBe(42);
});

test('a function that throws later names its own file and line', async () => {
  const exports = await load({ 'a.ts': "interface A {\n  a: 1;\n}\nexport default () => new Error('late').stack;" });
  expect((exports.default as () => string)()).toMatch(/a\.ts:4:/);
});

const THROWS = "process.emit('ran');\nthrow new Error('on purpose');";

test.each([
  ['a.ts', { 'a.ts': THROWS }],
  ['b.ts', { 'a.ts': "import './b.js';", 'b.ts': THROWS }],
])('code that throws while it loads runs once: %s', async (culprit, files) => {
  const ran = vi.fn();
  process.on('ran', ran);
  onTestFinished(() => void process.off('ran', ran));
  await expect(load(files)).rejects.toThrow(`${culprit}:2: on purpose`);
  expect(ran).toHaveBeenCalledTimes(1);
});
