import type { RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import { describeStale, describeVerdict, runLabel } from './summary.js';

/** A reason why a run did not pass that is no check's failure. */
export interface RunFault {
  readonly id: string;
  readonly kind: 'error' | 'failure';
  readonly message: string;
}

/** With the checks that fail the run, these make sure that a run that did not pass shows something red. */
export function runFaults(run: RunResult): RunFault[] {
  const faults = (run.staleBaseline ?? []).map((entry): RunFault => {
    return { id: `baseline/${entry.check}`, kind: 'failure', message: `${entry.check} ${describeStale(entry)}` };
  });
  const explained = faults.length > 0 || run.checks.some((check) => isFailing(check, run.strict));
  if (run.verdict === 'pass' || (run.verdict === 'fail' && explained)) return faults;
  const message = run.message?.trimEnd() || `${runLabel(run)} ${describeVerdict(run)}`;
  return [...faults, { id: 'verdict', kind: run.verdict === 'error' ? 'error' : 'failure', message }];
}
