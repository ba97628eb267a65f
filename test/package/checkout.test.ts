import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { copySources, lendModules, must } from './consumer.js';

test('npm start leaves the types in a fresh clone, and they are written again only after a change', async () => {
  const clone = scratchFolder();
  copySources(clone);
  lendModules(clone);
  const index = join(clone, 'dist/types/kit/index.d.ts');
  // What `npm test` and its kin do before their tests.
  const build = () => must('node scripts/ensure-built.mjs', clone);

  expect(await must('npm start -- --protocol line-echo --runs 1', clone)).toContain('conforms to line-echo');
  const { exports } = JSON.parse(readFileSync(join(clone, 'package.json'), 'utf8'));
  const promised = Object.values<{ types?: string }>(exports).flatMap(({ types }) => types?.replace('*', 'jrr') ?? []);
  expect(promised).toContain('./dist/types/kit/index.d.ts');
  expect(promised.filter((path) => !existsSync(join(clone, path)))).toEqual([]);

  const written = statSync(index).mtimeMs;
  appendFileSync(join(clone, 'kit/cli/init.test.ts'), '// A test is no source of types.\n');
  await build();
  expect(statSync(index).mtimeMs).toBe(written);

  writeFileSync(join(clone, 'kit/added.ts'), 'export const added = 7;\n');
  appendFileSync(join(clone, 'kit/index.ts'), "export { added } from './added.js';\n");
  await build();
  expect(readFileSync(index, 'utf8')).toContain('{ added }');
  expect(readFileSync(join(clone, 'dist/types/kit/added.d.ts'), 'utf8')).toContain('added = 7');
});
