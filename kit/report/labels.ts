import { groupBy } from '../base/index.js';
import type { Report, RunResult, Status, Verdict } from '../result/result.js';

/** In the order that reports list them. */
export const STATUSES: readonly Status[] = ['fail', 'warn', 'known', 'pass', 'skip', 'not-run'];

export const STATUS_WORDS: Readonly<Record<Status, string>> = {
  fail: 'failed',
  warn: 'warned',
  known: 'known',
  pass: 'passed',
  skip: 'skipped',
  'not-run': 'not run',
};

/** One character a status, so that a matrix does not depend on colour. */
export const STATUS_MARKS: Readonly<Record<Status, string>> = {
  fail: '✗',
  warn: '!',
  known: 'k',
  pass: '✓',
  skip: '-',
  'not-run': '?',
};

export const VERDICTS: readonly Verdict[] = ['fail', 'error', 'pass'];

/** What is said of runs with a verdict. */
export const RUN_WORDS: Readonly<Record<Verdict, string>> = {
  fail: 'failed',
  error: 'without a verdict',
  pass: 'passed',
};

export const VERDICT_WORDS: Readonly<Record<Verdict, string>> = { pass: 'PASS', fail: 'FAIL', error: 'NO VERDICT' };

export function runLabel(run: RunResult): string {
  return run.name ?? run.target;
}

/** What a run was judged against. Runs with the same label can be compared. */
export function protocolLabel(run: RunResult): string {
  return run.role === 'client' ? `${run.protocol} client` : run.protocol;
}

export function runsByProtocol(report: Report): Map<string, RunResult[]> {
  return groupBy(report.runs, protocolLabel);
}
