import { describe, expect, test } from 'vitest';
import { schemas } from '../../generated/kit/schemas.js';
import { check, report, run } from '../../test/sample-reports.js';
import { causesOf } from './causes.js';
import { summarised } from './summary.js';
import { cannotBeJudged } from './unjudged.js';

function failed(id: string, changes = {}, requirement = 'SUM-RESULT', status = 'fail') {
  const base = check(id, [requirement], status);
  return {
    ...base,
    failure: { ...base.failure, input: `input of ${id}`, actual: `got ${id}`, symptom: id, ...changes },
  };
}
const crashed = (id: string, changes = {}) => failed(id, { crashed: true, actual: 'it exited', ...changes });
const at = (line: number) => ({ output: `OddException: ${Math.PI * line}\n\tat Server.read(Server.java:${line})` });
const groupsOf = (...checks) => causesOf(run({ checks })).map((cause) => cause.checks.join(' '));

describe('failures have one cause', () => {
  test.each([
    ['a requirement and a symptom', failed('a', { symptom: 'x' }), failed('b', { symptom: 'x' })],
    ['a requirement and both answers', failed('a', { actual: 'x' }), failed('b', { actual: 'x' })],
    ['a killing input', crashed('a', { input: '[', ...at(1) }), crashed('b', { input: '[' })],
    ['a place in the stack', crashed('a', at(1)), crashed('b', at(1))],
    ['no stack, and a sort of input', crashed('a', { symptom: 'x' }), crashed('b', { symptom: 'x' })],
    [
      'an input that goes unanswered',
      failed('a', { input: '[', symptom: 'no reply' }),
      failed('b', { input: '[', symptom: 'no reply' }, 'SUM-MISSING'),
    ],
  ])('if they share %s', (_, one, other) => expect(groupsOf(one, other)).toEqual(['a b']));

  test('if a third shares something with each', () => {
    expect(
      groupsOf(
        crashed('a', at(1)),
        crashed('b', { input: 'the same one' }),
        crashed('c', { input: 'the same one', ...at(1) }),
      ),
    ).toEqual(['a b c']);
  });
});

test.each([
  ['two symptoms', failed('a'), failed('b')],
  ['two requirements', failed('a', { symptom: 'x' }), failed('b', { symptom: 'x' }, 'SUM-MISSING')],
  ['two places in the stack', crashed('a', { symptom: 'x', ...at(1) }), crashed('b', { symptom: 'x', ...at(2) })],
  ['two sorts of killing input', crashed('a'), crashed('b')],
  [
    'a new failure and a known one',
    failed('a', { symptom: 'x' }),
    failed('b', { symptom: 'x' }, 'SUM-RESULT', 'known'),
  ],
])('%s are two causes', (_, one, other) => expect(groupsOf(one, other)).toEqual(['a', 'b']));

test('the smallest input that was confirmed stands for a cause', () => {
  const inputs = [{ input: 'longer' }, { input: 'short' }, { input: '1', note: 'It did not repeat.' }];
  const [cause] = causesOf(
    run({
      checks: inputs.map((each, at) => crashed(`c${at}`, { ...each, ...{ output: 'Error\n  at f (s.js:3:1)' } })),
    }),
  );
  expect(cause).toMatchObject({ input: 'short', checks: ['c1', 'c0', 'c2'], summary: 'a crash with Error at s.js:3' });
  expect(cause.reproduce).toMatch(/--only c1$/);
});

test('failures come before warnings, and the one that blocks most comes first', () => {
  const blocked = (id: string, by: string) => ({ ...check(id, ['SUM-DURABLE'], 'skip'), unjudged: cannotBeJudged(by) });
  const checks = [
    ...[
      failed('warns', {}, 'SUM-OPEN', 'warn'),
      failed('alone'),
      failed('blocks', {}, 'SUM-MISSING'),
      crashed('ends', {}),
    ],
    ...[...'1234'].map((id) => blocked(`w${id}`, 'SUM-OPEN')),
    blocked('m', 'SUM-MISSING'),
    ...[...'12'].map((id) => check(`late${id}`, ['SUM-DURABLE'], 'not-run')),
  ];
  expect(groupsOf(...checks)).toEqual(['ends', 'blocks', 'alone', 'warns']);
  expect(schemas.validator('report.json')(report(summarised(run({ checks }))))).toBe(true);
});

describe('a score', () => {
  const scoreWith = (other) =>
    summarised(run({ checks: [check('a', ['SUM-RESULT']), check('s', ['SUM-OPEN'], 'warn'), other] })).score;

  test.each([
    ['met', check('b', ['SUM-MISSING']), 1],
    ['not applicable', check('b', ['SUM-MISSING'], 'skip'), 1],
    ['broken', check('b', ['SUM-MISSING'], 'fail'), 0.5],
    ['broken and known', check('b', ['SUM-MISSING'], 'known'), 0.5],
    ['not reached', check('b', ['SUM-MISSING'], 'not-run'), 0.5],
    ['kept from being judged', { ...check('b', ['SUM-MISSING'], 'skip'), unjudged: 'A part is lacking.' }, 0.5],
  ])('counts a second MUST that is %s, and no SHOULD', (_, other, score) => expect(scoreWith(other)).toBe(score));

  test('is 0 for a target that never answered', () => {
    expect(summarised(run({ verdict: 'error', checks: [] })).score).toBe(0);
  });
});
