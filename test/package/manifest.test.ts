// What package.json promises about Node and the dependencies.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { shellQuote } from '../servers/command.js';
import { ROOT, shell } from './consumer.js';

const read = (name: string): string => readFileSync(join(ROOT, name), 'utf8');
const manifest = JSON.parse(read('package.json'));
const least: string = manifest.engines.node.replace('>=', '');

test('the least Node is the highest that a runtime dependency asks for, and the README names it', () => {
  const packages = Object.entries<{ dev?: boolean; engines?: { node?: string } }>(
    JSON.parse(read('package-lock.json')).packages,
  );
  const asked = packages.flatMap(([path, { dev, engines }]) => (path && !dev && engines?.node?.match(/[\d.]+/)) || []);
  expect(asked.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1)).toBe(least);
  expect(read('README.md')).toContain(`Node ${least.replace(/\.0$/, '')} or newer`);
});

test.each([
  [
    '18.20.5',
    { code: 2, stdout: '', stderr: `tcp-conformance needs Node ${least} or newer, and this is Node 18.20.5.\n` },
  ],
  ['20.0.0', { code: 0, stdout: `${manifest.version}\n`, stderr: '' }],
])('the command refuses only a Node before 20: %s', async (version, ended) => {
  const folder = scratchFolder({
    'pretend.cjs': `Object.defineProperty(process.versions, 'node', { value: '${version}' });`,
  });
  const command = shellQuote(join(ROOT, 'dist/conformance.cjs'));
  expect(await shell(`node --require ./pretend.cjs ${command} --version`, folder)).toEqual(ended);
});

test('the package imports only what it declares, since pnpm lets it see nothing else', () => {
  const built = readdirSync(join(ROOT, 'dist'), { recursive: true, encoding: 'utf8' });
  const { metafile } = buildSync({
    entryPoints: built.filter((path) => path.endsWith('.js')).map((path) => join(ROOT, 'dist', path)),
    outdir: 'unused',
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    logLevel: 'error',
  });
  const inCode = Object.values(metafile.inputs).flatMap(({ imports }) =>
    imports.flatMap(({ path, external }) => (external && path !== '<runtime>' ? path : [])),
  );
  const inTypes = built
    .filter((path) => path.endsWith('.d.ts'))
    .flatMap((path) => read(join('dist', path)).match(/(?<=^(?:import|export) .* from ')[^.'][^']*/gm) ?? []);
  const names = [...inCode, ...inTypes]
    .filter((path) => !isBuiltin(path))
    .map((path) => /^(@.*?\/)?[^/]+/.exec(path)?.[0]);
  const declared = [manifest.name, ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];
  expect(names).toContain('fast-check');
  expect(names.filter((name) => !declared.includes(name))).toEqual([]);
});
