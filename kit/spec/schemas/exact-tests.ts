import {
  compareNumbers,
  identity,
  isAtMost,
  isMultiple,
  itemsOf,
  type Numeric,
  narrowInteger,
  sameValue,
} from '../../base/index.js';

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

export interface IntegerRange {
  readonly minimum: Numeric;
  readonly maximum: Numeric;
}

/** The formats `int8` to `uint128`, and the `uint` that has no size. */
export const INTEGER_FORMATS: ReadonlyMap<unknown, IntegerRange> = new Map<string, IntegerRange>([
  ...[8n, 16n, 32n, 64n, 128n].flatMap((bits): [string, IntegerRange][] => [
    [`int${bits}`, { minimum: narrowInteger(-(2n ** (bits - 1n))), maximum: narrowInteger(2n ** (bits - 1n) - 1n) }],
    [`uint${bits}`, { minimum: 0, maximum: narrowInteger(2n ** bits - 1n) }],
  ]),
  ['uint', { minimum: 0, maximum: Number.POSITIVE_INFINITY }],
]);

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
