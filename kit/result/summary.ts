import { causesOf } from './causes.js';
import { judgeRequirements } from './requirements.js';
import type { MustTally, RunResult } from './result.js';

/** A MUST is required unless it does not apply. One that a defect kept from being judged is required, and not met. */
export function mustsOf(run: RunResult): MustTally {
  const statuses = [...judgeRequirements(run).values()]
    .filter(({ requirement, status }) => requirement.level === 'MUST' && status !== 'skip')
    .map(({ status }) => status);
  return { met: statuses.filter((status) => status === 'pass').length, required: statuses.length };
}

export const scoreOf = ({ met, required }: MustTally): number => (required === 0 ? 0 : met / required);

/** The run with what follows from its checks, for those who read the JSON. */
export function summarised(run: RunResult): RunResult {
  const musts = mustsOf(run);
  const causes = causesOf(run).map(({ findings, isCertain, ...cause }) => cause);
  return { ...run, causes, score: scoreOf(musts), musts };
}
