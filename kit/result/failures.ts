import type { Level } from '../spec/types.js';
import type { CheckResult, Failure, RunResult, Status } from './result.js';

/** Each failure of a check, beginning with the one that decides its status. */
export function failuresOf({ failure, moreFailures = [] }: CheckResult): Failure[] {
  return failure ? [failure, ...moreFailures] : [];
}

/** Whether it put all that it cites to the test, so that what it did not find is not there. */
export function isWhollyJudged(check: CheckResult): boolean {
  if (check.status === 'skip' || check.status === 'not-run' || check.unjudged !== undefined) return false;
  return !failuresOf(check).some(({ crashed }) => crashed);
}

/** A failure in words, on one line. */
function messageFor({ requirement, expected, actual }: Failure): string {
  return `${requirement}: expected ${expected}, but got: ${actual}`.replaceAll('\n', '; ');
}

/**
 * The check once for each of its failures, as it would be with that failure alone: with its level, status, message and
 * command. A check without a failure stands for itself.
 */
export function splitByFailure(check: CheckResult, run: RunResult): CheckResult[] {
  const { moreFailures = [], reason, ...shared } = check;
  if (!check.failure || moreFailures.length === 0) return [check];
  const more = moreFailures.map((failure): CheckResult => {
    const level = levelOf(failure, check, run);
    return {
      ...shared,
      requirements: [...new Set([failure.requirement, ...check.requirements])],
      level,
      status: failure.known || check.status === 'known' ? 'known' : level === 'MUST' ? 'fail' : 'warn',
      message: messageFor(failure),
      reproduce: failure.reproduce ?? check.reproduce,
      failure,
      ...(failure.reason !== undefined && { reason: failure.reason }),
    };
  });
  return [{ ...shared, ...(reason !== undefined && { reason }) }, ...more];
}

const WORST_FIRST: readonly Status[] = ['fail', 'warn', 'known'];

/** Undoes `splitByFailure`. The worst part decides, and of equal ones the first. */
export function joinFailures(parts: readonly CheckResult[]): CheckResult {
  const sorted = parts.toSorted((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status));
  const [worst, ...others] = sorted as [CheckResult, ...CheckResult[]];
  const moreFailures = others.flatMap(({ failure, reproduce }) =>
    failure ? { ...failure, ...(reproduce !== worst.reproduce && { reproduce }) } : [],
  );
  const message = worst.failure && messageFor(worst.failure);
  return { ...worst, ...(message && { message }), ...(moreFailures.length > 0 && { moreFailures }) };
}

/** A report from another tool may leave the sentences out. */
function levelOf({ requirement }: Failure, check: CheckResult, run: RunResult): Level {
  return run.requirements.find(({ id }) => id === requirement)?.level ?? check.level;
}
