import type { TargetOptions } from '../app/options.js';
import { planRuns } from '../app/plan-runs.js';
import { UsageError } from '../base/index.js';
import { checkServerNamed } from '../engine/server/target.js';
import { projectOf } from '../project/find.js';
import { formatAddress, parseAddress } from '../transport/address.js';
import { readCredentials } from '../transport/credentials.js';
import { configPath, configured, flagsOver, type GivenFlags, type RunFlags, withOwnCommands } from './config.js';
import { judgeAndReport } from './judge.js';
import { readTargets } from './targets-file.js';

/** `conformance --target …`. Returns the exit code. */
export async function runCommand(given: GivenFlags): Promise<number> {
  const flags = flagsOver(await configured(given), given);
  for (const address of flags.target ?? []) parseAddress(address);
  readCredentials(flags);
  const project = flags.protocol === undefined ? undefined : projectOf(flags.protocol);
  if (flags.targets === undefined) checkServerNamed({ ...flags, target: flags.target?.[0] });
  const targets = await targetsOf(flags);
  const target = targets ? undefined : flags.target?.[0];
  const plan = await planRuns({ ...flags, target, targets, options: flags.option });
  return judgeAndReport(flags, async (controls) => withOwnCommands(await plan.run(controls)), {
    byTarget: plan.byTarget,
    protocolOf: (run) => plan.protocolOf?.(run),
    files: [
      ['the configuration', configPath(given)],
      ['the targets file', flags.targets],
    ],
    projects: [
      project,
      ...(targets ?? []).map(({ protocol }) => (typeof protocol === 'object' ? protocol.root : undefined)),
    ],
  });
}

/** Undefined for one server. */
async function targetsOf({ target = [], targets: path, start }: RunFlags): Promise<TargetOptions[] | undefined> {
  if (path === undefined && target.length < 2) return undefined;
  if (path === '') throw new UsageError('--targets needs the path of a file.');
  const addresses = new Map(target.map((each) => [formatAddress(parseAddress(each)), { target: each }]));
  const listed = path === undefined ? [] : await readTargets(path, start);
  return [...addresses.values(), ...listed];
}
