import { resolve } from 'node:path';
import { UsageError } from '../base/index.js';
import { readReport } from '../report/read.js';
import { prepareReports } from '../report/write.js';
import type { Report } from '../result/result.js';
import { type JudgeFlags, showReport } from './judge.js';

/** `conformance report A.json B.json …`: merges JSON reports and renders them as one. Returns the exit code. */
export async function reportCommand(paths: string[], flags: JudgeFlags): Promise<number> {
  if (paths.length === 0) throw new UsageError('Name at least one JSON report, as written by --json.');
  const report: Report = { formatVersion: 1, runs: [] };
  for (const path of new Map(paths.map((path) => [resolve(path), path])).values()) {
    report.runs = report.runs.concat((await readReport(path)).runs);
  }
  prepareReports(flags);
  return showReport(report, flags);
}
