import { compareNumbers, identity, isAtMost, isMultiple, itemsOf, type Numeric, sameValue } from '../../base/index.js';

/** Whether a value meets a keyword, for those that need more than doubles. Judging and generating share them. */
export const exactTests = {
  minimum: (value: Numeric, limit: Numeric): boolean => isAtMost(limit, value),
  maximum: (value: Numeric, limit: Numeric): boolean => isAtMost(value, limit),
  exclusiveMinimum: (value: Numeric, limit: Numeric): boolean => compareNumbers(value, limit) > 0,
  exclusiveMaximum: (value: Numeric, limit: Numeric): boolean => compareNumbers(value, limit) < 0,
  multipleOf: isMultiple,
  const: sameValue,
  enum: (value: unknown, allowed: readonly unknown[]): boolean => allowed.some((each) => sameValue(value, each)),
};

export const INT64 = { minimum: -(2n ** 63n), maximum: 2n ** 63n - 1n } as const;

/** The indexes of the first item that repeats an earlier one, and of that one. In linear time, unlike ajv's own. */
export function firstRepeat(items: readonly unknown[]): [later: number, earlier: number] | undefined {
  const seen = new Map<string, number>();
  for (const [at, item] of itemsOf(items).entries()) {
    const key = identity(item);
    const earlier = seen.get(key);
    if (earlier !== undefined) return [at, earlier];
    seen.set(key, at);
  }
  return undefined;
}
