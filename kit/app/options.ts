import type { RunOptions } from '../engine/options.js';

/** One of several servers. What it leaves out comes from the options that they share. */
export type TargetOptions = Pick<RunOptions, 'name' | 'target' | 'start' | 'cwd' | 'protocol' | 'options'>;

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
