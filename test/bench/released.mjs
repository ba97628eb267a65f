import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathOf } from './command.mjs';

const RELEASE = '483b02d';

/** Runs `use` with the command of the last release, which is built from this repository's history. */
export async function withRelease(use) {
  const folder = mkdtempSync(join(tmpdir(), 'conformance-release-'));
  try {
    const files = execFileSync('git', ['archive', RELEASE], { cwd: pathOf('../..'), maxBuffer: 2 ** 30 });
    execFileSync('tar', ['-x'], { cwd: folder, input: files });
    execFileSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], { cwd: folder, stdio: 'ignore' });
    return await use(join(folder, 'dist', 'conformance.cjs'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
