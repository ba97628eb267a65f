// The command is two files: a small one that parses the flags, and one with all that it loads on demand.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';

/** Every run needs these, so they are inside the bundle. */
const INSIDE = ['fast-check', 'pure-rand', 'picocolors', 'fastest-levenshtein'];
const compact = { minifyWhitespace: true, legalComments: 'none', define: { 'import.meta.url': 'moduleUrl' } };

export async function buildCommand(shared, dependencies) {
  const onDemand = await buildFront({ ...shared, ...compact });
  await buildRest({ ...shared, ...compact }, onDemand, dependencies);
  saveBytecode();
  writeFileSync('dist/LICENSES.txt', ['commander', ...INSIDE].map(licenceOf).join('\n'));
}

/** Up to the first `import()`. Returns the sources that those imports name. */
async function buildFront(options) {
  const sources = new Set();
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const source = relative('.', resolve(resolveDir, path)).replaceAll(sep, '/').replace(/\.js$/, '.ts');
      sources.add(source);
      return { path: source, namespace: 'on-demand' };
    });
    bundler.onLoad({ filter: /^/, namespace: 'on-demand' }, ({ path }) => ({
      contents: `module.exports = require('./kit/cli/bundle.ts').loadModule(${JSON.stringify(path)});`,
      resolveDir: '.',
    }));
  };
  await build({
    ...options,
    entryPoints: ['kit/cli/main.ts'],
    outfile: 'dist/conformance.cjs',
    format: 'cjs',
    banner: { js: `'use strict';const moduleUrl=require('node:url').pathToFileURL(__filename).href;` },
    plugins: [{ name: 'on-demand', setup }],
  });
  // Not `import`, which would first scan the whole file for exports.
  const alias = "import { createRequire } from 'node:module';\ncreateRequire(import.meta.url)('./conformance.cjs');";
  writeFileSync('dist/conformance.js', `#!/usr/bin/env node\n${alias}\n`);
  for (const name of ['conformance.cjs', 'conformance.js']) chmodSync(`dist/${name}`, 0o755);
  return [...sources].sort();
}

/** One function expression, which kit/cli/bundle.ts calls. */
function buildRest(options, sources, dependencies) {
  const members = sources.map((source) => `${JSON.stringify(source)}: () => require('./${source}')`);
  return build({
    ...options,
    stdin: { contents: `module.exports = { ${members.join(', ')} };`, resolveDir: '.' },
    outfile: 'dist/commands.js',
    format: 'cjs',
    supported: { 'dynamic-import': false },
    external: dependencies.filter((name) => !INSIDE.includes(name)),
    banner: { js: `(function(require,moduleUrl){'use strict';const module={};` },
    footer: { js: 'return module.exports})' },
  });
}

function saveBytecode() {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync('dist/commands.js', 'utf8'));
  setFlagsFromString('--lazy');
  writeFileSync('dist/commands.bytecode', script.createCachedData());
}

function licenceOf(name) {
  const file = readdirSync(`node_modules/${name}`).find((each) => /^licen[sc]e/i.test(each));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}
