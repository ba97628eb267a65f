import { UsageError } from '../base/usage-error.js';
import type { RunOptions } from '../engine/options.js';
import { run } from '../engine/server/run.js';
import type { RunResult } from '../result/result.js';
import type { Protocol } from '../spec/types.js';
import type { Circumstances } from './baseline/gate.js';
import type { ManyOptions } from './options.js';

/** Runs that are ready to begin, and what a baseline will ask about them. */
export interface Prepared extends Circumstances {
  run(watch: Pick<ManyOptions, 'signal' | 'onProgress'>): Promise<RunResult[]>;
}

/** Throws `UsageError` for a mistake that concerns all the runs. Trouble with one target is only that run's. */
export async function prepareRuns(options: ManyOptions): Promise<Prepared> {
  const { reference, target, targets, start, shard } = options;
  if (reference && (target !== undefined || targets !== undefined || start !== undefined)) {
    throw new UsageError('--reference starts its own server, so it goes without --target, --targets and --start.');
  }
  if (targets?.length === 0) throw new UsageError('The list of targets is empty.');
  if (targets && target !== undefined) throw new UsageError('Give --target or --targets, not both.');
  if (reference || targets || shard) return (await import('./targets/run-targets.js')).Fleet.of(options);
  return prepareRun(options);
}

/** One run, whose mistakes show in its result. */
export function prepareRun(options: RunOptions): Prepared {
  let protocol: Protocol | undefined;
  const adapt = (known: Protocol): undefined => {
    protocol = known;
  };
  return { run: async (watch) => [await run({ ...options, ...watch, adapt })], protocolOf: () => protocol };
}
