import { runLabel } from '../../report/labels.js';
import type { CheckResult, RunResult } from '../../result/result.js';
import { isFailing } from '../../result/verdict.js';
import { concerns, entryStatus, excuses, type GatedRun, type KnownFailure, namesTarget } from './baseline.js';

/** How a baseline is to change. */
export interface Revision {
  /** For each entry, in order, those that take its place: itself, none, or altered copies of it. */
  readonly successors: readonly (readonly KnownFailure[])[];
  readonly added: readonly KnownFailure[];
}

export function revisedEntries({ successors, added }: Revision): KnownFailure[] {
  return [...successors.flat(), ...added];
}

/**
 * The least change with which these runs pass. It adds only what fails a run, so warnings only from a strict one.
 * With `byTarget`, a new entry names its target.
 */
export function reviseBaseline(
  known: readonly KnownFailure[],
  gatedRuns: readonly GatedRun[],
  byTarget: boolean,
): Revision {
  const successors = known.map((entry) => successorsOf(entry, known, gatedRuns));
  const kept = successors.flat();
  const added = gatedRuns.flatMap(({ run }) => {
    if (run.verdict === 'error') return [];
    const target = byTarget ? runLabel(run) : kept.find((entry) => namesTarget(entry, run))?.target;
    return unexcused(run, kept).map(({ id, requirements: [requirement] }) => ({
      check: id,
      protocol: run.protocol,
      requirement,
      ...(target !== undefined && { target }),
      reason: '',
    }));
  });
  return { successors, added };
}

function unexcused(run: RunResult, known: readonly KnownFailure[]): CheckResult[] {
  const own = known.filter((entry) => concerns(entry, run));
  return run.checks.filter((check) => isFailing(check, run.strict) && !own.some((entry) => excuses(entry, check)));
}

/** An entry for every target that no longer fits them all becomes one for each target that may still need it. */
function successorsOf(entry: KnownFailure, known: readonly KnownFailure[], runs: readonly GatedRun[]): KnownFailure[] {
  const mayConcern = ({ run }: GatedRun): boolean =>
    concerns(entry, run.protocol === 'unknown' ? { ...run, protocol: entry.protocol } : run);
  const statuses = runs.filter(mayConcern).map((each) => ({ run: each.run, status: entryStatus(entry, each) }));
  if (statuses.some(({ status }) => status === 'no-such-check')) return [];
  if (statuses.every(({ status }) => status === 'excuses' || status === 'unjudged')) return [entry];
  return statuses.flatMap(({ run, status }) => {
    const own = statuses.length > 1 ? { ...entry, target: runLabel(run) } : entry;
    const failing = unexcused(run, known).find(({ id }) => id === entry.check);
    if (failing) return [{ ...own, requirement: failing.requirements[0] }];
    return status === 'passes' ? [] : [own];
  });
}
