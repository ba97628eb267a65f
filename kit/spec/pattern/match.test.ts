import { expect, test } from 'vitest';
import { describePattern, matches } from './index.js';

test('$every takes an array in which no item fails', () => {
  const numbers = { $every: { $type: 'number' } };

  expect([[], [1, 2], [1, 'a'], 1].map((value) => matches(numbers, value))).toEqual([true, true, false, false]);
  expect(describePattern(numbers)).toBe('<an array of <number>>');
});
