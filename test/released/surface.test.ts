// surface.json lists what the release at commit 483b02d offered. A later release may add to it, and takes nothing away.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { conformance, launch } from '../cli/command.js';
import { scratchFolder } from '../scratch-project.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (path: string) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
const released = read('test/released/surface.json');
const { exports: entries } = read('package.json');

const missing = (wanted: string[], present: string[]) => wanted.filter((name) => !present.includes(name));

/** The file that package.json gives for an import. */
function fileOf(specifier: string, condition: 'default' | 'types'): string {
  const path = specifier.replace('tcp-conformance', '.');
  const entry = entries[path] ?? entries['./reference/*'];
  return join(ROOT, entry[condition].replace('*', path.split('/').at(-1)));
}

test.each(Object.keys(released.exports))('%s exports every value that it did', async (specifier) => {
  const present = Object.keys(await import(fileOf(specifier, 'default')));
  expect(missing(released.exports[specifier].values, present)).toEqual([]);
});

test('every exported type is still there', async () => {
  const sourceOf = (specifier: string) => fileOf(specifier, 'types').replace(/dist.types.(.*)\.d\.ts$/, '$1.js');
  const files = Object.keys(released.exports).map((specifier, at) => [
    `${at}.mts`,
    `export type { ${released.exports[specifier].types} } from ${JSON.stringify(sourceOf(specifier))};`,
  ]);
  const cwd = scratchFolder({
    ...Object.fromEntries(files),
    'tsconfig.json': {
      extends: join(ROOT, 'tsconfig.json'),
      compilerOptions: { noEmit: true, rootDir: '/', typeRoots: [join(ROOT, 'node_modules/@types')] },
      include: ['*.mts'],
    },
  });
  const tsc = launch(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd });
  expect(await tsc.ended).toEqual({ code: 0, stdout: '', stderr: '' });
});

test.each(Object.keys(released.flags))('"conformance %s" takes every flag that it did', async (command) => {
  const { stdout } = await conformance([command, '--help'].filter(Boolean));
  const present = [...stdout.matchAll(/^ {2}(-\S+(?: \S+)*)/gm)].map(([, flag]) => flag);
  expect(missing(released.flags[command], present)).toEqual([]);
});

test.each(Object.keys(released.protocols))('%s has every check and requirement that it had', async (name) => {
  const { checks, requirements } = JSON.parse((await conformance(['list', name, '--json'], { cwd: ROOT })).stdout);
  const idsOf = (items) => items.map(({ id }) => id);
  for (const role of ['server', 'client']) {
    const present = idsOf(checks.filter((check) => check.role === role));
    expect(missing(released.protocols[name][role], present)).toEqual([]);
  }
  expect(missing(released.protocols[name].requirements, idsOf(requirements))).toEqual([]);
});
