import { compareNumbers, isInteger, isLargeDouble, isMultiple, type Numeric, toBigInt } from '../../base/index.js';
import { exactTests, INTEGER_FORMATS } from '../../spec/schemas/exact-tests.js';
import { valuesOf } from '../schema/keywords.js';
import type { Place } from '../schema/place.js';

const BOUNDS = ['minimum', 'exclusiveMinimum', 'maximum', 'exclusiveMaximum'] as const;

type Bound = readonly [keyword: (typeof BOUNDS)[number], limit: Numeric];

export interface NumberRules {
  readonly whole: boolean;
  /** As the schema and its formats state them. */
  readonly bounds: readonly Bound[];
  /** The least and the most that is surely allowed, or infinite. Only an integer's can be a bigint. */
  readonly min: Numeric;
  readonly max: Numeric;
  readonly multiples: readonly Numeric[];
}

const largestFloat = 3.4028234e38;
const formatRanges = new Map<unknown, { minimum: Numeric; maximum: Numeric }>([
  ...INTEGER_FORMATS,
  ['float', { minimum: -largestFloat, maximum: largestFloat }],
]);

export function numberRules(parts: readonly Place[], integer: boolean): NumberRules {
  const formats = valuesOf(parts, 'format');
  const whole = integer || formats.some((format) => INTEGER_FORMATS.has(format));
  const bounds = [
    ...BOUNDS.flatMap((keyword) => valuesOf<Numeric>(parts, keyword).map((limit): Bound => [keyword, limit])),
    ...formats.flatMap((format) => Object.entries(formatRanges.get(format) ?? {}) as Bound[]),
  ].filter(([, limit]) => limit !== Number.POSITIVE_INFINITY);
  const lowest = (side: RegExp, sign: (value: Numeric) => Numeric): Numeric =>
    bounds
      .filter(([keyword]) => side.test(keyword))
      .map(([keyword, limit]) => largestWithin(sign(limit), keyword.startsWith('exclusive'), whole))
      .sort(compareNumbers)[0] ?? Infinity;
  return {
    whole,
    bounds,
    min: -lowest(/inimum/, (limit) => -limit),
    max: lowest(/aximum/, (limit) => limit),
    multiples: valuesOf<Numeric>(parts, 'multipleOf'),
  };
}

/** The largest number that keeps to an upper bound, whether a server reads it in decimal or as a double. */
function largestWithin(limit: Numeric, exclusive: boolean, whole: boolean): Numeric {
  if (typeof limit === 'bigint') {
    const most = exclusive ? limit - 1n : limit;
    const near = Number(most);
    return whole ? most : BigInt(near) <= most && toBigInt(near) <= most ? near : nextDown(near);
  }
  if (!whole || !isLargeDouble(limit)) return exclusive ? nextDown(limit) : limit;
  // Such as 9223372036854776000, which may have been 2^63 - 1 before some tool rounded it.
  const wasRounded = BigInt(limit) !== toBigInt(limit);
  return wasRounded ? BigInt(nextDown(limit)) : largestWithin(BigInt(limit), exclusive, whole);
}

function nextDown(value: number): number {
  if (!Number.isFinite(value)) return value;
  if (value === 0) return -Number.MIN_VALUE;
  const bits = new BigInt64Array(Float64Array.of(value).buffer).map((word) => word + (value > 0 ? -1n : 1n));
  return new Float64Array(bits.buffer)[0] as number;
}

export function numberFits({ whole, bounds, multiples }: NumberRules, value: Numeric): boolean {
  return (
    (!whole || isInteger(value)) &&
    bounds.every(([keyword, limit]) => exactTests[keyword](value, limit)) &&
    multiples.every((step) => isMultiple(value, step))
  );
}
