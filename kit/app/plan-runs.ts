import { UsageError } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import type { RunOptions } from '../engine/options.js';
import { runServer } from '../engine/server/run.js';
import { readOptions } from '../spec/options.js';
import { isLeftToTheKit } from '../transport/address.js';
import type { ManyOptions } from './options.js';
import { planTargets, type RunPlan } from './targets/plan.js';
import { TargetRuns } from './targets/run-targets.js';
import { shareOf } from './targets/shard.js';
import { SharedOptions } from './targets/shared-options.js';

/** Throws `UsageError` for a mistake that concerns all the runs. Trouble with one target is only that run's. */
export async function planRuns(given: ManyOptions): Promise<RunPlan> {
  const options = { ...given, options: readOptions(given) };
  const { reference, target, targets, shard } = options;
  checkReferenceAlone(options);
  if (targets?.length === 0) throw new UsageError('The list of targets is empty.');
  if (targets && target !== undefined) throw new UsageError('Give --target or --targets, not both.');
  if (!reference && !targets && !shard) return planRun(options);
  const shared = new SharedOptions(options);
  return new TargetRuns(options, shared, shareOf(await planTargets(options, shared), options));
}

/** A `target` with `{port}` or `{dir}` names no other server, and says how the reference is to listen. */
export function checkReferenceAlone({ reference, target, targets, start }: ManyOptions): void {
  const namesAnother =
    (target !== undefined && !isLeftToTheKit(target)) || targets !== undefined || start !== undefined;
  if (!reference || !namesAnother) return;
  const how = /^(tls|unix):/i.test(String(target))
    ? ' Write --target tls://localhost:{port} or unix:{dir}/s.sock to say how it listens.'
    : '';
  throw new UsageError(`--reference starts its own server, so it goes without --target, --targets and --start.${how}`);
}

/** One run, whose mistakes show in its result. */
export function planRun(options: RunOptions): RunPlan {
  let protocol: Protocol | undefined;
  const adapt = (known: Protocol): undefined => {
    protocol = known;
  };
  return { run: async (watch) => [await runServer({ ...options, ...watch, adapt })], protocolOf: () => protocol };
}
