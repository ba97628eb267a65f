import { describe, expect, test } from 'vitest';
import type { Leeway } from '../../../checks/oracle/script.js';
import { matches } from '../../../spec/pattern/index.js';
import { differenceOf, noiseBetween, patternOf } from './leeway.js';

const ROWS: [Leeway | undefined, oracle: unknown, same: unknown, different: unknown][] = [
  [undefined, { a: [1, { b: null }] }, { a: [1, { b: null }] }, { a: [1, { b: null, c: 1 }] }],
  [undefined, { a: 2n ** 63n }, { a: 2n ** 63n }, { a: 2n ** 63n - 1n }],
  [undefined, { $any: 1 }, { $any: 1 }, { $any: 2 }],
  [{ at: '/a', compare: 'type' }, { a: 1 }, { a: 2.5 }, { a: '1' }],
  [{ at: '/a', compare: 'type' }, { a: 'x' }, { a: '' }, {}],
  [{ at: '/a', compare: 'nothing' }, { a: 1, b: 1 }, { b: 1 }, { b: 2 }],
  [{ at: '/*/t', compare: 'type' }, [{ t: 1, n: 1 }], [{ t: 2, n: 1 }], [{ t: 1, n: 2 }]],
  [{ at: '', compare: 'unordered' }, [1, 2, 3], [3, 1, 2], [1, 2, 4]],
  [{ at: '/a', tolerance: 0.5 }, { a: 1 }, { a: 1.5 }, { a: 1.6 }],
  [{ at: '/a', relativeTolerance: 0.1 }, { a: -100 }, { a: -91 }, { a: -89 }],
  [{ at: '', keep: '^\\S*' }, 'ERR. one', 'ERR. two', 'ERRx one'],
];

describe.each(ROWS)('the leeway %j', (rule, oracle, same, different) => {
  const rules = rule ? [rule] : [];

  test('lets one reply pass, and not the other', () => {
    expect(differenceOf(oracle, same, rules)).toBeUndefined();
    expect(differenceOf(oracle, different, rules)).toBeDefined();
  });

  test('holds in a saved transcript too', () => {
    const pattern = patternOf(oracle, different, rules);
    expect([oracle, same, different].map((each) => matches(pattern, each))).toEqual([true, true, false]);
  });
});

test('an unordered list keeps its groups together, and counts its repeats', () => {
  const rules: Leeway[] = [{ at: '', compare: 'unordered', group: 2 }];

  expect(differenceOf(['a', 1, 'b', 2], ['b', 2, 'a', 1], rules)).toBeUndefined();
  expect(differenceOf(['a', 1, 'b', 2], ['a', 2, 'b', 1], rules)).toEqual([]);
  expect(differenceOf(['a', 1, 'a', 1], ['a', 1, 'b', 2], rules)).toEqual([]);
});

test.each([
  [{ id: 'x', n: 1 }, { id: 'y', n: 1 }, [{ at: '/id', compare: 'type' }]],
  [{ list: [1, 2] }, { list: [2, 1] }, [{ at: '/list', compare: 'unordered' }]],
  [[{ t: 1 }], [{ t: 2 }], [{ at: '/*/t', compare: 'type' }]],
  [{ hint: 'x' }, {}, [{ at: '/hint', compare: 'nothing' }]],
  ['250 queued as 1', '250 queued as 2', [{ at: '', keep: '^250 queued as ' }]],
])('the noise between %j and %j', (first, second, noise) => {
  expect(noiseBetween(first, second, [])).toEqual(noise);
});
