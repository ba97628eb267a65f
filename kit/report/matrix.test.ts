import { expect, test } from 'vitest';
import { check, failingRun, run } from '../../test/sample-reports.js';
import { judgeRequirements } from '../result/requirements.js';
import type { CheckResult } from '../result/result.js';
import { buildMatrix } from './matrix.js';
import { plainSentence } from './sentence.js';

const statuses = (...checks: CheckResult[]) =>
  Object.fromEntries([...judgeRequirements(run({ checks }))].map(([id, { status }]) => [id, status]));

test('a failed check breaks only the requirement that it names', () => {
  const failed = check('a', ['A', 'B', 'C'], 'fail');
  expect(statuses(failed, check('b', ['A', 'B']))).toEqual({ A: 'fail', B: 'pass', C: 'not-run' });
});

test('a requirement passes only when each of its checks that applies has run', () => {
  const others = [check('b', ['A'], 'skip'), check('c', ['B'], 'not-run'), check('d', ['C'], 'skip')];
  expect(statuses(check('a', ['A', 'B']), ...others)).toEqual({ A: 'pass', B: 'not-run', C: 'skip' });
});

test('a new failure is not hidden by a known one', () => {
  expect(statuses(check('a', ['A'], 'known'), check('b', ['A'], 'fail'))).toEqual({ A: 'fail' });
});

test('the matrix keeps the order of the spec, whichever run comes first', () => {
  const partial = run({ checks: [check('a', ['SUM-OPEN'])] });
  expect(buildMatrix([partial, failingRun()]).map((row) => [row.requirement.id, row.cells, row.broken])).toEqual([
    ['SUM-RESULT', [undefined, 'pass'], 0],
    ['SUM-MISSING', [undefined, 'fail'], 1],
    ['SUM-OPEN', ['pass', 'warn'], 1],
    ['SUM-DURABLE', [undefined, 'skip'], 0],
  ]);
});

test.each([
  ['See [the rules](../common/spec.md), **now**.', 'See the rules, now.'],
  ['Keeps `[a](b)` and `**` and ``a`b``.', 'Keeps `[a](b)` and `**` and `a`b`.'],
  ['2 * 3 * 4, snake_case, \\*', '2 * 3 * 4, snake_case, *'],
])('the sentence %s', (markdown, plain) => {
  expect(plainSentence(markdown)).toBe(plain);
});
