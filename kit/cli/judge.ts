import { setMaxListeners } from 'node:events';
import { type BaselineOptions, type GateContext, openGate } from '../app/baseline/gate.js';
import { allowBreakingLoops, visibleLines } from '../base/index.js';
import type { Progress } from '../engine/options.js';
import { prepareOutputs } from '../report/outputs.js';
import { startProgress, wantsColor } from '../report/progress.js';
import { renderTerminal } from '../report/terminal.js';
import { print, type ReportFiles, takesStandardOutput, writeReports } from '../report/write.js';
import type { Report, RunResult } from '../result/result.js';
import { exitCode } from '../result/verdict.js';
import { inputsOf, type Sources } from './inputs.js';
import { STOP_SIGNALS } from './signals.js';

export interface JudgeFlags extends ReportFiles, BaselineOptions {
  readonly verbose?: boolean;
}

/** What a command gets while it judges. */
export interface JudgeControls {
  /** Aborts at Ctrl-C. The runs should then resolve with what they have judged. */
  readonly signal: AbortSignal;
  /** Shows a line of progress, on a terminal only. */
  onProgress(state: Progress): void;
}

/**
 * What every command that gives a verdict does around its runs: signals, progress, the baseline and the reports.
 * `context` tells what the command reads, and what the baseline must know. Returns the exit code.
 */
export async function judgeAndReport(
  flags: JudgeFlags,
  judge: (controls: JudgeControls) => Promise<RunResult[]>,
  context: GateContext & Sources,
): Promise<number> {
  const gate = await openGate(flags);
  prepareOutputs(flags, inputsOf(context));
  const interruption = new AbortController();
  // Each target that runs listens to both.
  setMaxListeners(0, interruption.signal, process);
  for (const name of STOP_SIGNALS) process.on(name, () => interruption.abort());
  allowBreakingLoops((error) => interruption.abort(error));
  const progress = startProgress(process.stderr);
  let runs: RunResult[];
  try {
    runs = await judge({
      signal: interruption.signal,
      onProgress: (state) => progress.update(describeProgress(state)),
    });
  } finally {
    progress.clear();
  }
  if (gate) runs = await gate(runs, context, interruption.signal);
  return showReport({ formatVersion: 1, runs }, flags);
}

function describeProgress({ doing, done, total, failed }: Progress): string {
  return total === 0 ? doing : `${done}/${total}${failed > 0 ? `, ${failed} failed` : ''}  ${doing}`;
}

/** Writes the reports that were asked for, and the one for the terminal. Returns the exit code. */
export async function showReport(report: Report, flags: JudgeFlags): Promise<number> {
  const stream = takesStandardOutput(flags) ? process.stderr : process.stdout;
  const options = { color: wantsColor(stream, process.env), columns: stream.columns, verbose: flags.verbose };
  const [only, ...others] = report.runs;
  const neverBegan = only?.verdict === 'error' && only.checks.length === 0 && others.length === 0;
  try {
    await writeReports(report, flags, process.env);
  } finally {
    if (neverBegan) await print(process.stderr, `${visibleLines(only.message ?? '').join('\n')}\n`);
    else await print(stream, renderTerminal(report, options));
  }
  return exitCode(report);
}
