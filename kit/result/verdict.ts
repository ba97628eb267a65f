import type { CheckResult, RunResult, Verdict } from './result.js';

export function isFailing({ status }: CheckResult, strict: boolean): boolean {
  return status === 'fail' || (strict && status === 'warn');
}

/** The verdict of a run that reached its end, or that the target itself ended. */
export function verdictOf({
  checks,
  strict,
  staleBaseline,
}: Pick<RunResult, 'checks' | 'strict' | 'staleBaseline'>): Verdict {
  // What was not run can hide anything, so a known crash does not excuse it.
  if (checks.some((check) => isFailing(check, strict) || check.status === 'not-run') || staleBaseline?.length)
    return 'fail';
  return checks.some(({ status }) => status !== 'skip') ? 'pass' : 'error';
}
