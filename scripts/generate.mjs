// `npm run generate [-- --check]`. The whole package cannot be built while generated/ lacks something that a suite
// imports, so this builds the generator alone, runs it, and builds the package last.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { values: flags } = parseArgs({ options: { check: { type: 'boolean' }, protocol: { type: 'string' } } });

// The generator reads sources only, so it starts even when generated/ is gone or full of merge conflicts.
const withoutGenerated = {
  name: 'without-generated',
  setup(bundler) {
    bundler.onResolve({ filter: /generated\/(bundled|kit\/schemas)\.js$/ }, () => ({
      path: 'generated',
      namespace: 'empty',
    }));
    bundler.onLoad({ filter: /^/, namespace: 'empty' }, () => ({
      contents: `export const bundled = [], schemas = {};
        export const libraries = { 'tcp-conformance': () => import('./kit/authoring.ts') };`,
      resolveDir: '.',
    }));
  },
};

mkdirSync('dist', { recursive: true });
const folder = mkdtempSync('dist/generator-');
try {
  await build({
    entryPoints: ['kit/cli/generate.ts'],
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [withoutGenerated],
    logLevel: 'warning',
  });
  const { generateCommand } = await import(pathToFileURL(`${folder}/generate.js`).href);
  process.exitCode = await generateCommand(flags);
} catch (error) {
  if (error.name !== 'UsageError') throw error;
  console.error(error.message);
  process.exitCode = 2;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
if (!flags.check && process.exitCode !== 2) await import('./build.mjs');
