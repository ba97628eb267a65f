import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { shellQuote } from './command.js';
import type { TestServer } from './index.js';

/**
 * A command for `--start` that runs the server as a process. What it needs goes into a new folder under `parent`: its
 * data, and `main.ts` as a bundle, which starts several times faster.
 */
export function startCommand({ protocol, name }: TestServer, parent: string): string {
  const folder = mkdtempSync(join(parent, 'server-'));
  const outfile = join(folder, 'main.mjs');
  const main = fileURLToPath(new URL('main.ts', import.meta.url));
  buildSync({ entryPoints: [main], outfile, bundle: true, format: 'esm', platform: 'node' });
  const program = [process.execPath, outfile, protocol, name].map(shellQuote).join(' ');
  return `${program} {port} ${shellQuote(join(folder, 'data'))}`;
}
