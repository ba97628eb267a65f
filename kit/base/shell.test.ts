import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quote } from './shell.js';
import { visible } from './visible.js';

const PIECES = [...`a -'"\\%$\`!#[:\n\r\t\u001b\u007f\u202eé😀1`, '##[', '[[ATTACHMENT', '$(x)', '\\n', '%s'];
const words = fc.sample(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 8 }), { seed: 1, numRuns: 400 });

test.each([
  ['sh', words.filter((word) => !word.endsWith('\n'))],
  ['bash', words],
])('%s reads each quoted word as it was, also from a report', (shell, sample) => {
  const line = `printf '%s\\0' ${sample.map(quote).join(' ')}`;
  expect(visible(line)).toBe(line);
  expect(line).not.toContain('[[ATTACHMENT');
  expect(execFileSync(shell, ['-c', line], { encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(sample);
});
