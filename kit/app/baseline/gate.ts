import { accessSync, constants, existsSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { complaintOf, fileError, makeFolder, memo, shownPath, UsageError, writing } from '../../base/index.js';
import { describeChecks } from '../../checks/all.js';
import type { Protocol } from '../../checks/types.js';
import type { RunResult } from '../../result/result.js';
import { summarised } from '../../result/summary.js';
import { applyBaseline } from './baseline.js';
import { concerns, type GatedRun, type KnownFailure } from './entry.js';
import { type Baseline, NO_BASELINE, readBaseline, writeBaseline } from './file.js';
import { describeRevision, revisedEntries, VERSION } from './revision.js';
import { reviseBaseline } from './update.js';

export interface BaselineOptions {
  /** The path of a file of known failures. */
  readonly baseline?: string | undefined;
  /** Rewrites that file, or makes it, so that this run passes. */
  readonly updateBaseline?: boolean | undefined;
}

/** What the runs themselves do not tell. */
export interface GateContext {
  /** The protocol whose suite a run played. Without it, no entry is blamed for naming no check. */
  protocolOf?(run: RunResult): Promise<Protocol | undefined> | Protocol | undefined;
  /** The runs are some of several targets, so a new entry names its own. */
  readonly byTarget?: boolean | undefined;
}

/** Takes finished runs through the baseline. It does not throw: trouble with the file takes their verdicts away. */
export type Gate = (runs: readonly RunResult[], context: GateContext, signal?: AbortSignal) => Promise<RunResult[]>;

/** Call before the runs, so that a mistake in the file does not cost their time. Undefined without a baseline. */
export async function openGate(options: BaselineOptions & Pick<GatedRun, 'runs'>): Promise<Gate | undefined> {
  const { baseline: path, updateBaseline } = options;
  if (path === undefined && !updateBaseline) return undefined;
  if (path === undefined) throw new UsageError('--update-baseline needs --baseline FILE, the file to write.');
  if (path === '' || path === '-') throw new UsageError('--baseline needs the path of a file.');
  if (updateBaseline) writing(`--baseline to ${path}`, () => proveWritable(path));
  else if (!existsSync(path)) throw fileError(path, undefined, 'there is no such file. --update-baseline makes it.');
  const read = async (): Promise<Baseline> => (existsSync(path) ? readBaseline(path) : NO_BASELINE);
  const first = await read();

  return async (runs, context, signal) => {
    try {
      // The file may have been edited while the runs went on.
      const latest = updateBaseline ? await read() : first;
      const gatedRuns: GatedRun[] = [];
      for (const run of runs) {
        const interrupted = signal?.aborted && run.message !== undefined;
        gatedRuns.push({
          run,
          checkIds: await checkIdsFor(run, latest.known, context),
          interrupted,
          runs: options.runs,
        });
      }
      const outcome = updateBaseline ? await update(path, latest, gatedRuns, context) : { known: first.known };
      return gatedRuns.map((gatedRun, at) => {
        const run = summarised(applyBaseline(outcome.known, gatedRun));
        return at === 0 && outcome.note ? { ...run, notes: [...run.notes, outcome.note] } : run;
      });
    } catch (error) {
      const message = complaintOf(error);
      return runs.map((run) => (run.verdict === 'error' ? run : { ...run, verdict: 'error', message }));
    }
  };
}

function proveWritable(path: string): void {
  makeFolder(dirname(path));
  if (existsSync(path)) accessSync(path, constants.W_OK);
  accessSync(dirname(existsSync(path) ? realpathSync(path) : path), constants.W_OK);
}

const checkIdsOf = memo(async (protocol: Protocol) => new Set((await describeChecks(protocol)).map(({ id }) => id)));

/** Undefined unless an entry names a check that the run lacks. */
async function checkIdsFor(run: RunResult, known: readonly KnownFailure[], context: GateContext) {
  const isAbsent = (entry: KnownFailure): boolean => !run.checks.some(({ id }) => id === entry.check);
  const isNeeded = run.verdict !== 'error' && known.some((entry) => concerns(entry, run) && isAbsent(entry));
  const protocol = isNeeded ? await context.protocolOf?.(run) : undefined;
  return protocol && checkIdsOf(protocol);
}

async function update(
  path: string,
  { version, known }: Baseline,
  gatedRuns: readonly GatedRun[],
  { byTarget = false }: GateContext,
): Promise<{ known: readonly KnownFailure[]; note?: string }> {
  const what = `The baseline ${shownPath(path)}`;
  const unchanged = (why: string) => ({ known, note: `${what} ${why}.` });
  if (gatedRuns.some(({ interrupted }) => interrupted)) return unchanged('is not updated from an interrupted run');
  if (gatedRuns.every(({ run }) => run.verdict === 'error'))
    return unchanged('is not updated from a run without a verdict');
  const revision = reviseBaseline(known, gatedRuns, byTarget);
  const changes = [version < VERSION && `now version ${VERSION}`, describeRevision(revision)]
    .filter(Boolean)
    .join(', ');
  if (changes === '' && existsSync(path)) return unchanged('is up to date');
  await writeBaseline(path, revision);
  return { known: revisedEntries(revision), note: `${what} is written: ${changes || 'no failures'}.` };
}
