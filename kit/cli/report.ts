import { UsageError } from '../base/index.js';
import { mergeReports } from '../report/merge.js';
import { prepareOutputs } from '../report/outputs.js';
import { inputsOf } from './inputs.js';
import { type JudgeFlags, showReport } from './judge.js';

/** `conformance report A.json B.json …`: merges JSON reports and renders them as one. Returns the exit code. */
export async function reportCommand(paths: string[], flags: JudgeFlags): Promise<number> {
  if (paths.length === 0) throw new UsageError('Name at least one JSON report, as written by --json.');
  const report = await mergeReports(paths);
  prepareOutputs(flags, inputsOf({ files: paths.map((path) => ['the report', path]) }));
  return showReport(report, flags);
}
