import { setMaxListeners } from 'node:events';
import { UsageError } from '../base/index.js';
import type { RunOptions } from '../engine/options.js';
import { renderTerminal } from '../report/terminal.js';
import { type Format, RENDERERS } from '../report/write.js';
import type { Report, RunResult } from '../result/result.js';
import { type BaselineOptions, openGate } from './baseline/gate.js';
import { checkNumbers, type ManyOptions } from './options.js';
import { planRun, planRuns } from './plan-runs.js';
import type { RunPlan } from './targets/plan.js';

export { exitCode } from '../result/verdict.js';
export type { Shard, TargetOptions } from './options.js';

/** What `runSuite` takes: one server, and the command's flags by their names in camel case. */
export interface SuiteOptions extends Omit<RunOptions, 'replay' | 'adapt'>, BaselineOptions {}

/** What `runSuites` takes: `targets` or `reference`, and what they share. */
export interface SuitesOptions extends ManyOptions, BaselineOptions {}

export type ReportFormat = Format | 'text';

export interface RenderOptions {
  /** For `text`: terminal colours. */
  readonly color?: boolean;
  /** For `text`: every check, and the conversation of each failure. */
  readonly verbose?: boolean;
}

/**
 * Judges one server. A server's trouble never makes it reject: a run without a verdict has `verdict: 'error'`, and a
 * `message` that says why. It rejects with `UsageError`, before anything has run, for a bad number or baseline.
 */
export async function runSuite(options: SuiteOptions): Promise<RunResult> {
  const [result] = await gated(options, () => planRun(options));
  return result as RunResult;
}

/**
 * Judges several servers, up to `jobs` at once. A dead one gets the verdict `error` and does not stop the others.
 * It rejects with `UsageError` for a mistake in the options, before anything has run.
 */
export async function runSuites(options: SuitesOptions): Promise<Report> {
  return { formatVersion: 1, runs: await gated(options, () => planRuns(options)) };
}

/** A result as the command would write it. `text` is the view for a terminal. */
export async function renderReport(
  result: Report | RunResult,
  format: ReportFormat,
  options: RenderOptions = {},
): Promise<string> {
  const report: Report = 'runs' in result ? result : { formatVersion: 1, runs: [result] };
  if (format === 'text') return renderTerminal(report, options);
  if (Object.hasOwn(RENDERERS, format)) return RENDERERS[format](report);
  throw new UsageError(`${JSON.stringify(format)} is no format. They are: text, ${Object.keys(RENDERERS).join(', ')}.`);
}

async function gated(options: SuitesOptions, makePlan: () => RunPlan | Promise<RunPlan>): Promise<RunResult[]> {
  const { signal, onProgress } = options;
  // Each connection that waits listens to it, and past ten Node would print a warning.
  if (signal) setMaxListeners(0, signal);
  checkNumbers(options);
  const gate = await openGate(options);
  const plan = await makePlan();
  const runs = await plan.run({ signal, onProgress });
  return gate ? gate(runs, plan, signal) : runs;
}
