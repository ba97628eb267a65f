// Bundles the sources into dist/. With --types it also writes the declarations that the package ships.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildCommand } from './build-command.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const withTypes = process.argv.includes('--types');
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const shared = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

/** The package's exports, as ES modules that share their code. */
function buildExports() {
  const entryPoints = { index: 'kit/index.ts', vitest: 'kit/vitest.ts' };
  for (const name of readdirSync('reference-impl'))
    entryPoints[`reference/${name}`] = `reference-impl/${name}/index.ts`;
  return build({
    ...shared,
    entryPoints,
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
    external: [...Object.keys(dependencies), 'vitest'],
  });
}

for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name !== 'types' || withTypes) rmSync(`dist/${name}`, { recursive: true });
}
await Promise.all([buildExports(), buildCommand(shared, Object.keys(dependencies))]);
if (withTypes) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly'], { stdio: 'inherit' });
}
