import type { KnownFailure } from '../../../generated/kit/baseline.js';
import { catching, UsageError } from '../../base/index.js';
import { failuresOf, isWhollyJudged } from '../../result/failures.js';
import type { CheckResult, FailedEdge, Failure, RunResult, StaleEntry } from '../../result/result.js';
import { roleOf } from '../../spec/requirements.js';
import { formatAddress, parseAddress } from '../../transport/address.js';

export type { KnownFailure };

/** A run, and what a baseline must know about it besides. */
export interface GatedRun {
  readonly run: RunResult;
  /** Every check that the protocol has, for either role, selected or not. Undefined where that is not known. */
  readonly checkIds?: ReadonlySet<string> | undefined;
  /** The user stopped it. It has a verdict only for as long as something in it fails. */
  readonly interrupted?: boolean;
  /** What `--runs` asked for. */
  readonly runs?: number | undefined;
}

/** What a run tells about an entry. `hidden`: it is for a whole check, which now fails on another requirement. */
export type EntryStatus = 'shows' | 'unjudged' | 'hidden' | StaleEntry['cause'];

export function namesTarget({ target }: KnownFailure, run: RunResult): boolean {
  if (target === undefined) return false;
  if (target === run.name || target === run.target) return true;
  return catching(UsageError, () => formatAddress(parseAddress(target))) === run.target;
}

export function concerns(entry: KnownFailure, run: RunResult): boolean {
  // A check of a client may have the id of one of a server. An id need not tell whom it binds, and may bind both.
  const { requirement } = entry;
  const isCited = run.requirements.some(({ id }) => id === requirement);
  if (requirement !== undefined && roleOf(requirement) !== run.role && !isCited) return false;
  return entry.protocol === run.protocol && (entry.target === undefined || namesTarget(entry, run));
}

/** The entries for a run. Of two for one failure the narrower comes first, since it has the better reason. */
export function entriesFor(known: readonly KnownFailure[], run: RunResult): KnownFailure[] {
  const width = ({ target, defect }: KnownFailure): number => (target ? 0 : 2) + (defect ? 0 : 1);
  return known.filter((entry) => concerns(entry, run)).toSorted((a, b) => width(a) - width(b));
}

/** Whether an entry is about this failure, on whichever input. One without a defect is about all of its check. */
export function names(entry: KnownFailure, check: CheckResult, failure: Failure): boolean {
  if (entry.check !== check.id) return false;
  const fits = ({ requirement }: Failure): boolean => (entry.requirement ?? requirement) === requirement;
  if (entry.defect !== undefined) return entry.defect === failure.defect && fits(failure);
  return fits(failure) || fits(check.failure ?? failure);
}

export const fitsAnyInput = ({ edges, seed }: KnownFailure): boolean => edges === undefined && seed === undefined;

/** The failing edge cases that none of the entries which name a failure lists. */
export function newEdges(naming: readonly KnownFailure[], { edges = [] }: Failure): FailedEdge[] {
  return edges.filter(({ id }) => !naming.some((entry) => fitsAnyInput(entry) || Object.hasOwn(entry.edges ?? {}, id)));
}

/** The entry that makes a failure a known one, if there is one. */
export function excuseOf(own: readonly KnownFailure[], check: CheckResult, failure: Failure): KnownFailure | undefined {
  const naming = own.filter((entry) => names(entry, check, failure));
  return newEdges(naming, failure).length === 0 ? naming[0] : undefined;
}

export function entryStatus(entry: KnownFailure, gatedRun: GatedRun): EntryStatus {
  const { run, checkIds } = gatedRun;
  if (run.verdict === 'error' || !concerns(entry, run)) return 'unjudged';
  const check = run.checks.find(({ id }) => id === entry.check);
  if (!check) return checkIds?.has(entry.check) === false ? 'no-such-check' : 'unjudged';
  if (failuresOf(check).some((failure) => names(entry, check, failure))) return 'shows';
  if (entry.defect === undefined && check.status === 'fail') return 'hidden';
  return isWhollyJudged(check) && drewItsCase(entry, gatedRun) ? 'passes' : 'unjudged';
}

/** Every run plays the edge cases, but a random case comes again only with the same seed and as many cases. */
function drewItsCase({ edges, seed, runs }: KnownFailure, gatedRun: GatedRun): boolean {
  if (edges !== undefined || seed === undefined) return true;
  return seed === gatedRun.run.seed && runs === gatedRun.runs && !gatedRun.run.fewerCases;
}
