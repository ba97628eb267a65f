import { UsageError } from '../base/usage-error.js';
import type { ManyOptions } from './options.js';

/** The longest delay that a timer takes. */
export const LARGEST = 2 ** 31 - 1;

export const randomSeed = (): number => Math.floor(Math.random() * LARGEST);

/** The least and the most that each number may be. */
export const RANGES = {
  seed: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  runs: [0, LARGEST],
  // An hour: far more than a reply takes, and the engine's multiples of it still fit a timer.
  timeout: [1, 3_600_000],
  startTimeout: [1, LARGEST],
  concurrency: [1, LARGEST],
  jobs: [1, LARGEST],
} as const;

/** For callers in code. A timeout of `NaN` would blame a correct server for being late. */
export function checkNumbers(options: ManyOptions): void {
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    const value = options[name as keyof typeof RANGES];
    if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) continue;
    throw new UsageError(`${name} must be a whole number from ${least} to ${most}, and is ${value}.`);
  }
}
