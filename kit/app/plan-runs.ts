import { UsageError } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import type { RunOptions } from '../engine/options.js';
import { runServer } from '../engine/server/run.js';
import type { ManyOptions } from './options.js';
import { planTargets, type RunPlan } from './targets/plan.js';
import { TargetRuns } from './targets/run-targets.js';
import { shareOf } from './targets/shard.js';
import { SharedOptions } from './targets/shared-options.js';

/** Throws `UsageError` for a mistake that concerns all the runs. Trouble with one target is only that run's. */
export async function planRuns(options: ManyOptions): Promise<RunPlan> {
  const { reference, target, targets, start, shard } = options;
  if (reference && (target !== undefined || targets !== undefined || start !== undefined)) {
    throw new UsageError('--reference starts its own server, so it goes without --target, --targets and --start.');
  }
  if (targets?.length === 0) throw new UsageError('The list of targets is empty.');
  if (targets && target !== undefined) throw new UsageError('Give --target or --targets, not both.');
  if (!reference && !targets && !shard) return planRun(options);
  const shared = new SharedOptions(options);
  return new TargetRuns(options, shared, shareOf(await planTargets(options, shared), options));
}

/** One run, whose mistakes show in its result. */
export function planRun(options: RunOptions): RunPlan {
  let protocol: Protocol | undefined;
  const adapt = (known: Protocol): undefined => {
    protocol = known;
  };
  return { run: async (watch) => [await runServer({ ...options, ...watch, adapt })], protocolOf: () => protocol };
}
