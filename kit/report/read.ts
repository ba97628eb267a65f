import type { Report, RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import { readChecked } from '../spec/read-checked.js';

type Optional = 'role' | 'strict' | 'requirements' | 'notes';

/** The schema asks for less than the kit writes. */
interface StoredReport {
  runs: (Omit<RunResult, Optional> & Partial<Pick<RunResult, Optional>>)[];
}

// A report on a hundred broken servers is far larger than any file that a person writes.
const LIMITS = { maxBytes: 256 * 2 ** 20, maxDepth: 500 };

/** Reads a JSON report. Throws `UsageError` with the file and the line. */
export async function readReport(path: string): Promise<Report> {
  const file = await readChecked<StoredReport>(path, 'report', LIMITS);
  const runs = file.value.runs.map((stored, index) => {
    const { role = 'server', strict = false, requirements = [], notes = [] } = stored;
    const run: RunResult = { ...stored, role, strict, requirements, notes };
    const failed = run.checks.find((check) => isFailing(check, run.strict));
    if (failed && run.verdict === 'pass') {
      file.fail(`/runs/${index}/verdict`, `the verdict is "pass", but the check "${failed.id}" fails the run.`);
    }
    return run;
  });
  return { formatVersion: 1, runs };
}
