import { isDeepStrictEqual } from 'node:util';
import { groupBy, reveal } from '../../base/index.js';
import { runLabel } from '../../report/labels.js';
import { clip } from '../../report/text.js';
import { failuresOf, isWhollyJudged, splitByFailure } from '../../result/failures.js';
import type { CheckResult, FailedEdge, Failure, RunResult } from '../../result/result.js';
import { isFailing } from '../../result/verdict.js';
import {
  concerns,
  entriesFor,
  entryStatus,
  excuseOf,
  fitsAnyInput,
  type GatedRun,
  type KnownFailure,
  names,
  namesTarget,
  newEdges,
} from './entry.js';
import type { Revision } from './revision.js';

/**
 * The narrowest entries with which these runs pass. It adds only what fails a run, so warnings only from a strict one.
 * With `byTarget`, a new entry names its target.
 */
export function reviseBaseline(
  known: readonly KnownFailure[],
  gatedRuns: readonly GatedRun[],
  byTarget: boolean,
): Revision {
  const successors = known.map((entry) => successorsOf(entry, known, gatedRuns));
  const kept = successors.flat();
  const added = gatedRuns.flatMap((gatedRun) => {
    const { run } = gatedRun;
    if (run.verdict === 'error') return [];
    const target = byTarget ? runLabel(run) : kept.find((entry) => namesTarget(entry, run))?.target;
    return run.checks.flatMap((check) => {
      const blank = { check: check.id, protocol: run.protocol, ...(target !== undefined && { target }), reason: '' };
      return pinned(blank, unexcused(check, run, kept), gatedRun);
    });
  });
  return { known, successors, added };
}

function unexcused(check: CheckResult, run: RunResult, known: readonly KnownFailure[]): Failure[] {
  const own = entriesFor(known, run);
  const failing = splitByFailure(check, run).filter((part) => isFailing(part, run.strict));
  return failing.flatMap(failuresOf).filter((failure) => !excuseOf(own, check, failure));
}

/** The id counts, and the input is there for the reader. */
const LONGEST_INPUT = 80;

const listOf = (edges: readonly FailedEdge[]): Record<string, string> =>
  Object.fromEntries(edges.map(({ id, input }) => [id, clip(reveal(input), LONGEST_INPUT)]));

/** A copy of the entry for each defect among the failures, which excuses just that. */
function pinned(entry: KnownFailure, failures: readonly Failure[], { run, runs }: GatedRun): KnownFailure[] {
  const { check, protocol, requirement: _, ...rest } = entry;
  return [...groupBy(failures, ({ requirement, defect }) => `${requirement} ${defect}`).values()].flatMap((alike) => {
    const [{ requirement, defect }] = alike as [Failure];
    const edges = alike.flatMap((failure) => failure.edges ?? []);
    const inputs =
      edges.length > 0 ? { edges: listOf(edges) } : { seed: run.seed, ...(runs !== undefined && { runs }) };
    return { check, protocol, requirement, ...(defect && { defect }), ...rest, ...(defect && inputs) };
  });
}

/** An entry for every target that no longer fits them all alike becomes one for each target that may still need it. */
function successorsOf(entry: KnownFailure, known: readonly KnownFailure[], runs: readonly GatedRun[]): KnownFailure[] {
  const mayConcern = ({ run }: GatedRun): boolean =>
    concerns(entry, run.protocol === 'unknown' ? { ...run, protocol: entry.protocol } : run);
  const concerned = runs.filter(mayConcern);
  if (concerned.some((each) => entryStatus(entry, each) === 'no-such-check')) return [];
  // The targets of the other shards may need it as it is.
  const isShared = entry.target === undefined && concerned.some(({ run }) => run.shard && run.shard.count > 1);
  if (isShared && concerned.every((each) => entryStatus(entry, each) !== 'passes')) return [entry];
  const outcomes = concerned.map((each) => ({ run: each.run, next: successorsIn(each, entry, known) }));
  const first = outcomes[0]?.next ?? [entry];
  if (outcomes.every(({ next }) => isDeepStrictEqual(next, first))) return first;
  return outcomes.flatMap(({ run, next }) => next.map((each) => ({ ...each, target: runLabel(run) })));
}

function successorsIn(gatedRun: GatedRun, entry: KnownFailure, known: readonly KnownFailure[]): KnownFailure[] {
  const { run } = gatedRun;
  const status = entryStatus(entry, gatedRun);
  const check = run.checks.find(({ id }) => id === entry.check);
  if (status === 'unjudged' || !check) return [entry];
  if (status === 'passes') return [];
  if (status === 'hidden') return pinned(entry, unexcused(check, run, known), gatedRun);
  const own = entriesFor(known, run).filter(({ defect }) => defect !== undefined);
  const failures = failuresOf(check).filter((failure) => names(entry, check, failure));
  if (entry.defect !== undefined) return withEdgesOf(failures, entry, check, own);
  if (failures.some(({ defect }) => defect === undefined)) return [entry];
  // Its reason was written for its own requirement. What else it has excused gets an entry without one.
  const isItsOwn = (failure: Failure): boolean =>
    (entry.requirement ?? failure.requirement) === failure.requirement &&
    !own.some((each) => names(each, check, failure));
  return pinned(entry, failures.filter(isItsOwn), gatedRun);
}

/** The entry with the edge cases that fail now. */
function withEdgesOf(
  failures: readonly Failure[],
  entry: KnownFailure,
  check: CheckResult,
  own: readonly KnownFailure[],
): KnownFailure[] {
  const failing = failures.flatMap(({ edges = [] }) => edges);
  if (fitsAnyInput(entry) || failing.length === 0) return [entry];
  const fresh = failures.flatMap((failure) => {
    const naming = own.filter((each) => names(each, check, failure));
    return naming[0] === entry ? newEdges(naming, failure) : [];
  });
  const { edges = {}, seed, runs, ...rest } = entry;
  const stays = ([id]: [string, unknown]): boolean => !isWhollyJudged(check) || failing.some((edge) => edge.id === id);
  const next = { ...Object.fromEntries(Object.entries(edges).filter(stays)), ...listOf(fresh) };
  return Object.keys(next).length > 0 ? [{ ...rest, edges: next }] : [];
}
