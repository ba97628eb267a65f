// Bundles the sources into dist/. With --types it also writes the declarations that the package ships.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const withTypes = process.argv.includes('--types');
for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name !== 'types' || withTypes) rmSync(`dist/${name}`, { recursive: true });
}

const references = readdirSync('reference-impl').map((name) => [
  `reference/${name}`,
  `reference-impl/${name}/index.ts`,
]);
/** A standard protocol's suite may read a file of its project, and is moved away from it into a chunk. */
const keepPlace = {
  name: 'keep-place',
  setup: ({ onLoad }) =>
    onLoad({ filter: /examples[\\/][\w-]+[\\/]suites[\\/]/ }, ({ path }) => {
      const place = JSON.stringify(relative('dist/chunks', path).replaceAll(sep, '/'));
      const text = readFileSync(path, 'utf8');
      return { contents: text.replaceAll('import.meta.url', `new URL(${place}, import.meta.url)`), loader: 'ts' };
    }),
};
await build({
  entryPoints: {
    conformance: 'kit/cli/main.ts',
    index: 'kit/index.ts',
    vitest: 'kit/vitest.ts',
    watchdog: 'kit/transport/watchdog.ts',
    ...Object.fromEntries(references),
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  plugins: [keepPlace],
});

// Scripts call the command by this path.
const ENTRY = `#!/usr/bin/env node
// Node would exit 1 if the modules cannot be loaded, which reads as a verdict.
import('./conformance.js').catch((error) => {
  const isShortage = error.code === 'EMFILE' || error.code === 'ENFILE';
  console.error(isShortage ? 'The kit has run out of file descriptors. Raise "ulimit -n".' : error);
  process.exitCode = 2;
});
`;
writeFileSync('dist/conformance.cjs', ENTRY, { mode: 0o755 });

if (withTypes) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly'], { stdio: 'inherit' });
}
