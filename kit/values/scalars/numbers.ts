import type { Random } from 'fast-check';
import { compareNumbers, LARGE, memo, type Numeric } from '../../base/index.js';
import { distinct } from '../json.js';
import { fraction, pick } from '../random.js';
import { largeIntegerEdges, numberEdges } from './edge-lists.js';
import { Grid } from './grid.js';
import { type NumberRules, numberFits } from './number-rules.js';

interface Range {
  readonly low: Numeric;
  readonly high: Numeric;
}

const clamp = <T extends Numeric>(value: T, low: T, high: T): T =>
  compareNumbers(value, low) < 0 ? low : compareNumbers(value, high) > 0 ? high : value;

const isBound = (value: Numeric): boolean => Number.isFinite(Number(value));

/** All that the bounds reach. Where there is none, integers end at 2^53. */
const wholeRange = memo(({ whole, min, max }: NumberRules): Range => {
  const limit = whole ? LARGE : Number.MAX_VALUE;
  const beyond = (bound: Numeric): Numeric => (whole && bound >= limit ? 2n * BigInt(bound) : limit);
  return {
    low: isBound(min) ? min : -beyond(isBound(max) ? -max : 0),
    high: isBound(max) ? max : beyond(isBound(min) ? min : 0),
  };
});

/** The range of ordinary values: integers stay where a double holds each of them, if any is allowed there. */
const usualRange = memo((rules: NumberRules): Range => {
  const all = wholeRange(rules);
  const safe = { low: clamp(all.low, -LARGE, Infinity), high: clamp(all.high, -Infinity, LARGE) };
  return rules.whole && nearest(rules, 0, safe) !== undefined ? safe : all;
});

/** The allowed number nearest to the target, if one is near. */
export function nearest(rules: NumberRules, target: Numeric, { low, high } = usualRange(rules)): Numeric | undefined {
  if (compareNumbers(low, high) > 0) return undefined;
  const inside = clamp(target, low, high);
  const grid = Grid.of(rules);
  // Adding 0 turns -0 into 0.
  if (!grid) return Number(inside) + 0;
  if (rules.multiples.length === 0 && typeof inside === 'number' && Math.abs(inside) < LARGE) {
    const rounded = Math.round(inside) + 0;
    if (rounded >= low && rounded <= high) return rounded;
  }
  const index = clamp(grid.indexOf(inside, 'nearest'), grid.indexOf(low, 'above'), grid.indexOf(high, 'below'));
  return [grid.shortened(index), grid.shortened(index, true), index]
    .map((each) => grid.at(each))
    .find((value) => compareNumbers(value, low) >= 0 && compareNumbers(value, high) <= 0 && numberFits(rules, value));
}

/** The distance between neighbouring values, or 0 if there is none. */
const stepOf = (rules: NumberRules): number => Number(Grid.of(rules)?.at(1n) ?? 0);

/** Readable numbers, the plainest first. */
export function plainNumbers(rules: NumberRules): Numeric[] {
  const [min, max] = [Number(rules.min), Number(rules.max)];
  const round = [1, stepOf(rules) || 1, 2, 3, Math.ceil(min), Math.floor(max), (min + max) / 2];
  const inside = round.filter(
    (value) => Math.abs(value) < (rules.whole ? LARGE : Infinity) && value >= min && value <= max,
  );
  return [...inside, 1].flatMap((target) => nearest(rules, target) ?? []).sort((a, b) => +(a === 0) - +(b === 0));
}

export const numberEdgesFor = memo((rules: NumberRules): readonly Numeric[] => {
  const { low, high } = usualRange(rules);
  const general = numberEdges.filter((edge) => edge >= low && edge <= high && (!rules.whole || Number.isInteger(edge)));
  return distinct([...general, ...[rules.min, rules.max].filter(isBound)].flatMap((to) => nearest(rules, to) ?? []));
});

/** The edges beyond 2^53 of an integer whose bounds reach there. */
export const largeEdgesFor = memo((rules: NumberRules): readonly bigint[] => {
  const range = wholeRange(rules);
  const targets = rules.whole ? [...largeIntegerEdges, range.high, range.low] : [];
  const found = targets.map((target) => nearest(rules, target, range));
  return distinct(found.filter((value) => typeof value === 'bigint'));
});

/** An integer between 2^53 and one of the large edges, of which there must be one. */
export function drawLarge(rules: NumberRules, random: Random): Numeric | undefined {
  const [first, edge] = [BigInt(LARGE) + 1n, pick(random, largeEdgesFor(rules))];
  const [from, to] =
    edge > 0 ? [clamp<Numeric>(first, rules.min, edge), edge] : [edge, clamp<Numeric>(-first, edge, rules.max)];
  return nearest(rules, random.nextBigInt(BigInt(from), BigInt(to)), wholeRange(rules));
}

/** Draws mostly ordinary magnitudes, some edges, and some from the whole range. */
export function numberDrawer(rules: NumberRules): (random: Random) => Numeric | undefined {
  if (typeof nearest(rules, 0) === 'bigint') return (random) => drawLarge(rules, random);
  const range = usualRange(rules);
  const [low, high, step] = [Number(range.low), Number(range.high), stepOf(rules)];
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
