import type { Random } from 'fast-check';
import { memo } from '../../base/index.js';
import { distinct } from '../json.js';
import { fraction, pick } from '../random.js';
import { atLeast, atMost, valuesOf } from '../schema/keywords.js';
import type { Place } from '../schema/place.js';
import { numberEdges } from './edge-lists.js';

export interface NumberRules {
  readonly whole: boolean;
  /** Both bounds are inclusive, and infinite where the schema has none. */
  readonly min: number;
  readonly max: number;
  readonly multiples: readonly number[];
}

const largestFloat = 3.4028234e38;
const formatRanges = new Map<unknown, readonly [number, number]>([
  ['int32', [-(2 ** 31), 2 ** 31 - 1]],
  ['float', [-largestFloat, largestFloat]],
]);

export function numberRules(parts: readonly Place[], integer: boolean): NumberRules {
  const formats = valuesOf(parts, 'format');
  const ranges = formats.map((format) => formatRanges.get(format) ?? ([-Infinity, Infinity] as const));
  const above = nextUp(atLeast(parts, 'exclusiveMinimum', -Infinity));
  const below = -nextUp(-atMost(parts, 'exclusiveMaximum'));
  return {
    whole: integer || formats.includes('int32') || formats.includes('int64'),
    min: Math.max(atLeast(parts, 'minimum', above), ...ranges.map(([low]) => low)),
    max: Math.min(atMost(parts, 'maximum'), below, ...ranges.map(([, high]) => high)),
    multiples: valuesOf<number>(parts, 'multipleOf'),
  };
}

function nextUp(value: number): number {
  if (!Number.isFinite(value)) return value;
  if (value === 0) return Number.MIN_VALUE;
  const bits = new BigInt64Array(Float64Array.of(value).buffer).map((word) => word + (value > 0 ? 1n : -1n));
  return new Float64Array(bits.buffer)[0] as number;
}

// With the validators' tolerance, without which 0.3 is no multiple of 0.1.
const isMultiple = (value: number, step: number): boolean => Math.abs(Math.round(value / step) - value / step) <= 1e-9;

export function numberFits({ whole, min, max, multiples }: NumberRules, value: number): boolean {
  const isWithin = value >= min && value <= max;
  return isWithin && (!whole || Number.isInteger(value)) && multiples.every((step) => isMultiple(value, step));
}

/** The distance between neighbouring values, or 0 if there is none. */
export function stepOf({ whole, multiples }: NumberRules): number {
  const steps = whole ? [1, ...multiples] : multiples;
  const largest = Math.max(0, ...steps);
  for (let times = 1; times <= 1000; times++) {
    if (steps.every((step) => isMultiple(largest * times, step))) return largest * times;
  }
  return largest;
}

/** The range that is generated: integers stay where a double holds each of them. */
const rangeOf = memo((rules: NumberRules) => {
  const limit = rules.whole ? 2 ** 53 : Number.MAX_VALUE;
  return { low: Math.max(rules.min, -limit), high: Math.min(rules.max, limit), step: stepOf(rules) };
});

/** The allowed number nearest to the target, if one is near. */
function nearest(rules: NumberRules, target: number): number | undefined {
  const { low, high, step } = rangeOf(rules);
  // Adding 0 turns -0 into 0.
  const clamped = Math.min(Math.max(target, low), high) + 0;
  if (step === 0) return low <= high ? clamped : undefined;
  // The nearest multiple may lie just past a bound.
  for (const offset of [0, 1, -1]) {
    const exact = (Math.round(clamped / step) + offset) * step + 0;
    const value = Number.isInteger(exact) ? exact : Number(exact.toPrecision(15));
    if (value >= low && value <= high && numberFits(rules, value)) return value;
  }
  return undefined;
}

/** Readable numbers, the plainest first. */
export function plainNumbers(rules: NumberRules): number[] {
  const { min, max } = rules;
  const step = stepOf(rules);
  const round = [1, step || 1, 2, 3, Math.ceil(min), Math.floor(max), (min + max) / 2];
  const inside = round.filter((value) => Number.isFinite(value) && value >= min && value <= max);
  return [...inside, 1].flatMap((target) => nearest(rules, target) ?? []).sort((a, b) => +(a === 0) - +(b === 0));
}

export const numberEdgesFor = memo((rules: NumberRules): readonly number[] => {
  const { low, high } = rangeOf(rules);
  const general = numberEdges.filter((edge) => edge >= low && edge <= high && (!rules.whole || Number.isInteger(edge)));
  const bounds = [rules.min, rules.max].filter(Number.isFinite);
  return distinct([...general, ...bounds].flatMap((target) => nearest(rules, target) ?? []));
});

/** Draws mostly ordinary magnitudes, some edges, and some from the whole range. */
export function numberDrawer(rules: NumberRules): (random: Random) => number | undefined {
  const { low, high, step } = rangeOf(rules);
  const edges = numberEdgesFor(rules);
  const centre = Math.min(Math.max(0, low), high);
  const reach = 1000 * Math.max(1, step);
  const from = Math.max(low, centre - reach);
  const span = Math.min(high, centre + reach) - from;
  const [leastPower, mostPower] = step === 0 ? [-1074, 1023] : [0, 52];
  const anywhere = (random: Random, least: number, most: number): number => {
    const size = (1 + fraction(random)) * 2 ** random.nextInt(least, most);
    const value = random.nextInt(0, 1) === 0 ? size : -size;
    if (value >= low && value <= high) return value;
    if (-value >= low && -value <= high) return -value;
    return Number.isFinite(high - low) ? low + fraction(random) * (high - low) : centre;
  };
  return (random) => {
    const kind = random.nextInt(0, 15);
    if (kind === 0 && edges.length > 0) return pick(random, edges);
    if (kind === 1) return nearest(rules, anywhere(random, leastPower, mostPower));
    if (kind <= 3) return nearest(rules, anywhere(random, step === 0 ? -20 : 0, 40));
    const value = from + fraction(random) * span;
    if (kind <= 6) return nearest(rules, value);
    return nearest(rules, kind <= 10 || span < 10 ? Math.round(value * 100) / 100 : Math.round(value));
  };
}
