// Writes dist/types: the declarations that the package's exports reach, and no others. Runs in the package's folder.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const TYPES = 'dist/types';
const DRAFT = 'dist/types-draft';
const STAMP = join(TYPES, '.stamp');
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.types.json', 'scripts/types.mjs'];

/** Changes whenever something does that a declaration can come from. */
function fingerprint() {
  const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  const sources = include
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => /(?<!\.test)\.(ts|json)$/.test(path));
  const hash = createHash('sha256');
  // An editor's lock file may be a link to nothing.
  for (const path of [...SETTINGS, ...sources.sort()].filter(existsSync)) {
    hash.update(`\0${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** The compiler also declares what only the code of the exports imports, such as the command and the suites. */
function reachedFrom(entries) {
  const reached = new Set(entries.map((path) => join(path.replace(/\.ts$/, '.d.ts'))));
  for (const path of reached) {
    const text = readFileSync(join(DRAFT, path), 'utf8').replace(/^\s*\/\*\*.*?\*\//gms, '');
    for (const [, name] of text.matchAll(/\b(?:from |import[ (])['"](\.[^'"]*)\.js['"]/g)) {
      reached.add(join(dirname(path), `${name}.d.ts`));
    }
  }
  return reached;
}

/** `entries` are the sources of the exports. The compiler takes a second, so it runs only after a change, or if forced. */
export function writeTypes(entries, isForced) {
  const stamp = fingerprint();
  if (!isForced && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;

  rmSync(TYPES, { recursive: true, force: true });
  try {
    // Its bin/tsc has no extension, and the first releases of Node 20 cannot load such a module.
    const tsc = ['node_modules/typescript/lib/tsc.js', '--project', 'tsconfig.types.json', '--outDir', DRAFT];
    execFileSync(process.execPath, tsc, { stdio: 'inherit' });
    for (const path of reachedFrom(entries)) {
      mkdirSync(join(TYPES, dirname(path)), { recursive: true });
      renameSync(join(DRAFT, path), join(TYPES, path));
    }
    writeFileSync(STAMP, stamp);
  } finally {
    rmSync(DRAFT, { recursive: true, force: true });
  }
}
