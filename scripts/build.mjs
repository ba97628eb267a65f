// Bundles the sources into dist/. The declarations are written anew if a source has changed, or with --types.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { writeTypes } from './types.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });
}

const references = readdirSync('reference-impl').map((name) => [
  `reference/${name}`,
  `reference-impl/${name}/index.ts`,
]);
const exported = { index: 'kit/index.ts', vitest: 'kit/vitest.ts', ...Object.fromEntries(references) };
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
  entryPoints: { conformance: 'kit/cli/main.ts', watchdog: 'kit/transport/watchdog.ts', ...exported },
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

const leastNode = JSON.parse(readFileSync('package.json', 'utf8')).engines.node.replace('>=', '');

// Scripts call the command by this path. An old Node has to parse it, so it keeps to old syntax.
const ENTRY = `#!/usr/bin/env node
// Dependencies ask for more, but the command works on the earlier releases of Node 20 too.
if (parseInt(process.versions.node, 10) < 20) {
  console.error('tcp-conformance needs Node ${leastNode} or newer, and this is Node ' + process.versions.node + '.');
  process.exitCode = 2;
} else {
  // Node would exit 1 if the modules cannot be loaded, which reads as a verdict.
  import('./conformance.js').catch((error) => {
    const isShortage = error.code === 'EMFILE' || error.code === 'ENFILE';
    console.error(isShortage ? 'The kit has run out of file descriptors. Raise "ulimit -n".' : error);
    process.exitCode = 2;
  });
}
`;
writeFileSync('dist/conformance.cjs', ENTRY, { mode: 0o755 });

writeTypes(Object.values(exported), process.argv.includes('--types'));
