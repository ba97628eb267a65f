import type { CheckResult, Report, RunResult, Verdict } from './result.js';

export function isFailing({ status }: CheckResult, strict: boolean): boolean {
  return status === 'fail' || (strict && status === 'warn');
}

/** The verdict of a run that reached its end, or that the target itself ended. */
export function verdictOf({ checks, strict, staleBaseline = [] }: RunResult): Verdict {
  // What was not run can hide anything, so a known crash does not excuse it.
  const isAgainst = (check: CheckResult): boolean => isFailing(check, strict) || check.status === 'not-run';
  if (checks.some(isAgainst) || staleBaseline.length > 0) return 'fail';
  return checks.some(({ status }) => status !== 'skip') ? 'pass' : 'error';
}

const CODES = { pass: 0, fail: 1, error: 2 } as const;

/** The worst verdict of the runs. A report without a run has none. */
export function overallVerdict({ runs }: Report): Verdict {
  if (runs.length === 0 || runs.some((run) => run.verdict === 'error')) return 'error';
  return runs.some((run) => run.verdict === 'fail') ? 'fail' : 'pass';
}

/** 2 if there is no run or any run gave no verdict, else 1 if any fails, else 0. */
export function exitCode(report: Report): 0 | 1 | 2 {
  return CODES[overallVerdict(report)];
}
