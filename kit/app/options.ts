import { UsageError } from '../base/index.js';
import type { RunOptions } from '../engine/options.js';
import type { OptionSources } from '../spec/options.js';
import type { TlsOptions } from '../transport/credentials.js';

/** One of several servers. What it leaves out comes from the options that they share. */
export type TargetOptions = Pick<
  RunOptions,
  'name' | 'target' | 'start' | 'cwd' | 'protocol' | keyof OptionSources | keyof TlsOptions
>;

/** The `index`th of `count` even parts of the targets, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Runs against several servers. `reference` without a protocol means the reference server of each. */
export interface ManyOptions extends Omit<RunOptions, 'name' | 'replay' | 'adapt'> {
  readonly targets?: readonly TargetOptions[] | undefined;
  /** The most targets at once. Left out, 4. */
  readonly jobs?: number | undefined;
  readonly shard?: Shard | undefined;
}

/** A run mostly waits for its server, so this does not depend on the number of cores. */
export const DEFAULT_JOBS = 4;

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
