import { count, groupBy, grouped } from '../base/index.js';
import { splitByFailure } from '../result/failures.js';
import type { CheckResult, MustTally, RunResult, StaleEntry, Status } from '../result/result.js';
import { mustsOf } from '../result/summary.js';
import { RUN_WORDS, STATUS_WORDS, STATUSES, VERDICTS } from './labels.js';
import { clip, firstLine, formatDuration } from './text.js';

export function checksWith(run: RunResult, ...statuses: Status[]): CheckResult[] {
  return statuses.flatMap((status) => run.checks.filter((check) => check.status === status));
}

/** Each failure of the run as a check of its own, by status. */
export function findingsWith(run: RunResult, ...statuses: Status[]): CheckResult[] {
  return checksWith({ ...run, checks: run.checks.flatMap((check) => splitByFailure(check, run)) }, ...statuses);
}

/** The checks that ran but left something unjudged, by the reason. Those that did not run give theirs as a message. */
export function unjudgedChecks(run: RunResult): Map<string, CheckResult[]> {
  const checks = checksWith(run, 'fail', 'warn', 'known', 'pass').filter(({ unjudged }) => unjudged !== undefined);
  return groupBy(checks, ({ unjudged = '' }) => unjudged);
}

export function checksByReason(run: RunResult, status: Status): Map<string, CheckResult[]> {
  return groupBy(checksWith(run, status), (check) => check.message ?? 'No reason was given.');
}

/** Such as `81 checks`, or `7 of 81 checks`. */
export function describeExtent({ checks: { length }, allChecks }: RunResult): string {
  return allChecks === undefined ? count(length, 'check') : `${grouped(length)} of ${count(allChecks, 'check')}`;
}

/** Such as `43 checks: 2 failed, 41 passed`. */
export function describeCounts(run: RunResult): string {
  const counts = STATUSES.map((status) => ({ status, amount: checksWith(run, status).length }));
  const parts = counts.filter(({ amount }) => amount > 0);
  const words = parts.map(({ status, amount }) => `${grouped(amount)} ${STATUS_WORDS[status]}`).join(', ');
  return words ? `${describeExtent(run)}: ${words}` : 'no checks';
}

/** Rounded down, so that 100 is kept for a target that meets them all. */
export const percentOf = ({ met, required }: MustTally): number => Math.floor((100 * met) / Math.max(required, 1));

/** Such as `92 % (34 of 37 MUSTs)`. */
export function describeScore(run: RunResult): string {
  const musts = mustsOf(run);
  const share = musts.required > 0 ? ` (${musts.met} of ${count(musts.required, 'MUST')})` : '';
  return run.verdict === 'pass' && !share ? 'no MUST applies' : `${percentOf(musts)} %${share}`;
}

/** For a list of runs: the counts, or why there is no verdict. That may hold a server's text. */
export function describeOutcome(run: RunResult): string {
  return run.verdict === 'error' && run.message ? clip(firstLine(run.message), 160) : describeCounts(run);
}

export function countExchanges(run: RunResult): number {
  return run.checks.reduce((sum, check) => sum + check.exchanges, 0);
}

export function describeEffort(run: RunResult): string {
  return `${count(countExchanges(run), 'exchange')} in ${formatDuration(run.durationMs)}`;
}

export function describeStale({ cause, defect }: StaleEntry): string {
  if (defect !== undefined) return `no longer shows "${defect}": remove that entry from the baseline`;
  return `${cause === 'passes' ? 'now passes' : 'names no check'}: remove it from the baseline`;
}

/** The verdict in words, to follow the target's name. */
export function describeVerdict(run: RunResult): string {
  const has = (status: Status): boolean => run.checks.some((check) => check.status === status);
  const protocol = run.role === 'client' ? `${run.protocol} as a client` : run.protocol;
  if (run.verdict === 'error') return 'could not be judged';
  if (run.verdict === 'pass') {
    const part = run.allChecks === undefined ? 'this transcript' : describeExtent(run);
    if (findingsWith(run, 'known').length > 0)
      return `has only known failures ${run.partial ? `in ${part} of` : 'against'} ${protocol}`;
    const claim = run.partial ? `has no failure in ${part} of` : 'conforms to';
    return `${claim} ${protocol}${has('warn') ? ', with warnings' : ''}`;
  }
  if (!has('fail') && run.strict && has('warn')) return `breaks a SHOULD of ${protocol}, and the run is strict`;
  if (!has('fail') && run.staleBaseline?.length) return `has a stale baseline for ${protocol}`;
  if (!has('fail') && has('known') && has('not-run')) return 'was not tested to the end, which no baseline excuses';
  return `does not conform to ${protocol}`;
}

/** Such as `3 runs: 2 passed, 1 failed`. */
export function describeRuns(runs: readonly RunResult[]): string {
  if (runs.length === 0) return 'The report holds no run';
  const parts = VERDICTS.flatMap((verdict) => {
    const amount = runs.filter((run) => run.verdict === verdict).length;
    return amount > 0 ? [`${grouped(amount)} ${RUN_WORDS[verdict]}`] : [];
  });
  return `${count(runs.length, 'run')}: ${parts.join(', ')}`;
}
