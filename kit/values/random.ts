import { Random } from 'fast-check';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { firstResult } from '../base/index.js';

/** For searches whose result must not depend on the run's seed. */
export function fixedRandom(): Random {
  return new Random(xoroshiro128plus(0x5eed));
}

/** `items` must not be empty. */
export function pick<T>(random: Random, items: readonly T[]): T {
  return items[items.length === 1 ? 0 : random.nextInt(0, items.length - 1)] as T;
}

/** In [0, 1), with all 53 bits. */
export function fraction(random: Random): number {
  return (random.nextInt(0, 2 ** 26 - 1) * 2 ** 27 + random.nextInt(0, 2 ** 27 - 1)) / 2 ** 53;
}

/** The first result of at most `tries` attempts. Unlike fast-check's filter, it gives up. */
export function firstOf<T>(tries: number, attempt: () => T | undefined): T | undefined {
  return firstResult(Array(tries).keys(), attempt);
}
