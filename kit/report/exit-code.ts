import type { Report, Verdict } from '../result/result.js';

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
