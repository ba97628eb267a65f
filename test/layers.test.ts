import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { launch } from './cli/command.js';
import { scratchFolder } from './scratch-project.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Each may import only from those before it. */
const LAYERS = 'base wire spec values transport session checks project result engine report site record app cli'.split(
  ' ',
);

/** The files that this repository's linter refuses under a rule. */
async function refused(rule: string, files: Record<string, string>): Promise<string[]> {
  const config = { ...JSON.parse(readFileSync(join(ROOT, 'biome.json'), 'utf8')), vcs: undefined };
  const cwd = scratchFolder({ ...files, 'biome.json': config, 'package.json': {} });
  const biome = join(ROOT, 'node_modules/@biomejs/biome/bin/biome');
  const args = [biome, 'lint', '--reporter=github', '--max-diagnostics=none'];
  const { stdout } = await launch(process.execPath, args, { cwd }).ended;
  return [...stdout.matchAll(new RegExp(`/${rule},file=.*?(kit/[^,]+)`, 'g'))].map(([, file]) => file).sort();
}

test('every folder of the kit is a layer', () => {
  const folders = readdirSync(join(ROOT, 'kit')).filter((name) => !name.includes('.'));
  expect(folders.sort()).toEqual(LAYERS.toSorted());
});

test('the linter refuses each import from a later layer, and no other', async () => {
  const pairs = LAYERS.flatMap((from) => LAYERS.map((to) => ({ from, to, file: `kit/${from}/uses-${to}.ts` })));
  const files = pairs.map(({ to, file }) => [file, `import type { A } from '../${to}/a.js';\nexport type B = A;\n`]);
  const upward = pairs.filter(({ from, to }) => LAYERS.indexOf(to) > LAYERS.indexOf(from)).map(({ file }) => file);
  expect(await refused('noRestrictedImports', Object.fromEntries(files))).toEqual(upward.sort());
});

test('the linter refuses a cycle of types', async () => {
  const files = {
    'kit/base/a.ts': "import type { B } from './b.js';\nexport type A = B[];\n",
    'kit/base/b.ts': "import type { A } from './a.js';\nexport type B = { a: A };\n",
  };
  expect(await refused('noImportCycles', files)).toEqual(Object.keys(files));
});
