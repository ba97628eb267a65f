import { isNumeric, isObject, LARGE, memberOf, type Numeric, narrowInteger } from '../base/index.js';
import { distinct, type Key, keysOf, withMember } from './json.js';
import { plainsOf } from './plain.js';
import { nearest } from './scalars/numbers.js';
import { type Slot, shapesIn, slotsAt } from './schema/index.js';
import { significantDigits, weightOf } from './weight.js';

/**
 * Lighter values, the boldest first. They need not be valid: the caller keeps those of its class.
 * `slots` says what may stand here, which leads straight to values that a format or a bound allows.
 */
export function* lighterThan(value: unknown, slots: readonly Slot[]): Generator<unknown> {
  const weight = weightOf(value);
  for (const plain of slots.flatMap(plainsOf)) {
    const isAlike = typeof value === 'object' || typeof plain === typeof value || [plain, value].every(isNumeric);
    if (isAlike && weightOf(plain) < weight) yield plain;
  }
  for (const candidate of variantsOf(value, slots)) if (weightOf(candidate) < weight) yield candidate;
}

function variantsOf(value: unknown, slots: readonly Slot[]): Iterable<unknown> {
  if (typeof value === 'string') return stringVariants(value);
  if (isNumeric(value))
    return withMultiples(typeof value === 'bigint' ? largeVariants(value) : numberVariants(value), slots);
  if (typeof value === 'boolean') return [true];
  return value === null ? [] : containerVariants(value, slots);
}

/** Few numbers are multiples of a step by chance, so each is followed by the nearest that is. */
function withMultiples(numbers: readonly Numeric[], slots: readonly Slot[]): Numeric[] {
  const stepped = shapesIn(slots).flatMap((shape) => ('multiples' in shape && shape.multiples.length > 0 ? shape : []));
  return numbers.flatMap((number) => [number, ...stepped.flatMap((shape) => nearest(shape, number) ?? [])]);
}

/** Most often the cause is that no double holds it, and 2^53 + 1 is the first of those. */
function largeVariants(value: bigint): Numeric[] {
  const first = (value < 0 ? -1n : 1n) * (BigInt(LARGE) + 1n);
  return [1n, first, -value, value / 10n, value / 2n, value - (value % 10n)].map(narrowInteger);
}

function numberVariants(value: number): number[] {
  if (value === 0) return [1];
  const sign = Math.sign(value);
  const exponent = Math.trunc(Math.log10(Math.abs(value)));
  const digits = significantDigits(value);
  const rounded = (number: number, kept: number): number => Number(number.toPrecision(Math.max(1, kept)));
  const powers = [0.5, 0.75, 0.9, 1].map((part) => Number(`${sign}e${Math.trunc(exponent * part)}`));
  const nearer = [10, 2, 1.25].map((by) => rounded(exponent < 0 ? value * by : value / by, digits));
  const shorter = [1, digits >> 1, digits - 1].map((kept) => rounded(value, kept));
  const small = Number.isInteger(value) ? [1, 2 * sign] : [1, sign / 2];
  const all = [...small, -value, Math.trunc(value), ...powers, ...shorter, ...nearer];
  const kept = all.map((number) => (Number.isInteger(value) ? Math.trunc(number) : number) + 0);
  return kept.filter(Number.isFinite);
}

function* stringVariants(text: string): Generator<string> {
  const chars = [...text];
  yield 'a';
  // Most often one odd character is the cause, or else the length.
  const odd = distinct(chars.filter((char) => /[^a-z0-9]/.test(char)));
  if (chars.length > 40) yield 'a'.repeat(chars.length);
  else if (odd.length <= 4) yield* odd;
  for (const shorter of cuts(chars)) yield shorter.join('');
  yield text.replace(/\d/g, '1').replace(/[^1]/gu, 'a');
  for (const char of distinct(chars).slice(0, 40)) yield text.replaceAll(char, /\d/.test(char) ? '1' : 'a');
}

/** The list without one half, then without one quarter, and so on. */
function* cuts<T>(items: readonly T[]): Generator<T[]> {
  for (let size = Math.ceil(items.length / 2); size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    const starts = Array.from({ length: Math.ceil(items.length / size) }, (_, index) => index * size);
    for (const start of starts.reverse().slice(0, 32)) yield items.toSpliced(start, size);
  }
}

function* containerVariants(value: unknown, slots: readonly Slot[]): Generator<unknown> {
  const keys = keysOf(value);
  const shapes = shapesIn(slots);
  // In a recursive schema, a part may do for the whole.
  const members = keys.map((key) => memberOf(value, key));
  const inner = members.flatMap((member) => (Array.isArray(member) ? member : [member]));
  if (isObject(value)) yield* inner.filter(isObject).slice(0, 8);
  if (Array.isArray(value)) yield* cuts(value);
  else {
    const optional = (key: Key): boolean => shapes.every((s) => s.type !== 'object' || !s.required.has(String(key)));
    yield keys.filter(optional).reduce((rest, key) => withMember(rest, key, undefined), value);
    for (const kept of cuts(keys)) yield Object.fromEntries(kept.map((key) => [key, memberOf(value, key)]));
  }
  // Members take turns, so that each gets its boldest attempt early.
  let turns = keys.map((key, index) => ({ key, rest: lighterThan(members[index], slotsAt(shapes, key)) }));
  while (turns.length > 0) {
    const unfinished: typeof turns = [];
    for (const turn of turns) {
      const next = turn.rest.next();
      if (next.done) continue;
      unfinished.push(turn);
      yield withMember(value, turn.key, next.value);
    }
    turns = unfinished;
  }
}
