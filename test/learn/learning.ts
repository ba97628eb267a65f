import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { filesBelow } from '../../kit/base/index.js';
import { listening } from '../cli/command.js';
import { scratchFolder } from '../scratch-project.js';

/** Runs `conformance learn` in a new folder, while `talk` is the client. */
export async function learnFrom(target: string, connections: number, talk: (address: string) => Promise<unknown>) {
  const cwd = scratchFolder();
  const flags = ['--target', target, '--out', 'learned', '--connections', String(connections)];
  const { address, ended } = await listening(['learn', ...flags], { cwd });
  await talk(address);
  const { code, stdout, stderr } = await ended;
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).not.toContain('To mend');
  return { ...learnedIn(join(cwd, 'learned')), stdout };
}

export function learnedIn(root: string) {
  const text = filesBelow(root, /./).map((path) => readFileSync(path, 'utf8'));
  return {
    root,
    text: text.join('\n'),
    manifest: JSON.parse(readFileSync(join(root, 'spec/learned/protocol.json'), 'utf8')),
  };
}
