// Each TypeScript block of docs/libraries.md is a whole program, and a comment after a console.log is what it prints.
import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { parseBoard } from '../reference-impl/services/board-format.js';
import { blocksOf, promisedOutput, typeErrorsIn } from './manual.js';
import { scratchFolder } from './scratch-project.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const blocks = (language: string) => blocksOf('libraries.md', language);
const programs = blocks('ts');
const node = (args: string[], cwd: string) => promisify(execFile)(process.execPath, args, { cwd });

function runProgram(text: string) {
  const folder = scratchFolder({ 'main.mjs': transformSync(text, { loader: 'ts' }).code, 'node_modules/.keep': '' });
  symlinkSync(root, join(folder, 'node_modules/tcp-conformance'), 'junction');
  return node(['main.mjs'], folder);
}

test.each(programs.map((text) => [/.*from '(.*?)'/s.exec(text)[1], text]))(
  'the example of %s runs',
  async (_from, text) => {
    expect(await runProgram(text)).toEqual({ stdout: promisedOutput(text), stderr: '' });
  },
);

test('the example of checkHistory in docs/races.md runs', async () => {
  const [, text = ''] = blocksOf('races.md', 'ts');
  expect(await runProgram(text)).toEqual({ stdout: 'violation\n', stderr: '' });
});

test('the examples have no type error', async () => {
  expect(await typeErrorsIn(programs)).toBe('');
});

test('the example of a storyboard file is sound', () => {
  expect(parseBoard(blocks('json')[0], 'the manual')).toEqual([{ name: 'ann', story: 'It rained.' }]);
});
