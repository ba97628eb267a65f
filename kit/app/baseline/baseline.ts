import type { KnownFailure } from '../../../generated/kit/baseline.js';
import { catching, didYouMean, UsageError } from '../../base/index.js';
import type { CheckResult, RunResult, StaleEntry } from '../../result/result.js';
import { isFailing, verdictOf } from '../../result/verdict.js';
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
}

/** What a run tells about an entry. `hidden`: its check fails on another requirement, and stops there. */
export type EntryStatus = 'excuses' | 'unjudged' | 'hidden' | StaleEntry['cause'];

export function namesTarget({ target }: KnownFailure, run: RunResult): boolean {
  if (target === undefined) return false;
  if (target === run.name || target === run.target) return true;
  return catching(UsageError, () => formatAddress(parseAddress(target))) === run.target;
}

export function concerns(entry: KnownFailure, run: RunResult): boolean {
  // A check of a client may have the id of one of a server.
  if (entry.requirement !== undefined && roleOf(entry.requirement) !== run.role) return false;
  return entry.protocol === run.protocol && (entry.target === undefined || namesTarget(entry, run));
}

export function excuses(entry: KnownFailure, { id, status, requirements: [broken] }: CheckResult): boolean {
  return entry.check === id && (status === 'fail' || status === 'warn') && (entry.requirement ?? broken) === broken;
}

export function entryStatus(entry: KnownFailure, { run, checkIds }: GatedRun): EntryStatus {
  if (run.verdict === 'error' || !concerns(entry, run)) return 'unjudged';
  const check = run.checks.find(({ id }) => id === entry.check);
  if (!check) return checkIds?.has(entry.check) === false ? 'no-such-check' : 'unjudged';
  if (excuses(entry, check)) return 'excuses';
  if (check.status === 'fail') return 'hidden';
  // A check goes on after a broken SHOULD, so what else it cites has been judged.
  return check.status === 'pass' || check.status === 'warn' ? 'passes' : 'unjudged';
}

/** One file may serve several protocols, so a misspelt one is no error. But it must not be passed over in silence. */
function nearMisses(known: readonly KnownFailure[], protocol: string, checks: readonly CheckResult[]): string[] {
  return known.flatMap((entry) => {
    const isMeant = entry.protocol !== protocol && checks.some((check) => excuses(entry, check));
    const hint = isMeant && didYouMean(entry.protocol.normalize('NFKC'), [protocol]);
    return hint ? `The baseline lists ${entry.check} for the protocol ${JSON.stringify(entry.protocol)}.${hint}` : [];
  });
}

/** The run with its known failures excused, its stale entries named, and the verdict that follows. */
export function applyBaseline(known: readonly KnownFailure[], gatedRun: GatedRun): RunResult {
  const { run, interrupted } = gatedRun;
  if (run.verdict === 'error') return run;
  // Of two entries for one failure, the one for this very target has the better reason.
  const own = known.filter((entry) => concerns(entry, run)).toSorted((a, b) => Number(!a.target) - Number(!b.target));
  const checks = run.checks.map((check): CheckResult => {
    const entry = own.find((each) => excuses(each, check));
    const reason = entry?.reason?.trim();
    return entry ? { ...check, status: 'known', ...(reason && { reason }) } : check;
  });
  if (interrupted) {
    return { ...run, checks, verdict: checks.some((check) => isFailing(check, run.strict)) ? 'fail' : 'error' };
  }
  const stale = new Map<string, StaleEntry>();
  const notes = new Set([...run.notes, ...nearMisses(known, run.protocol, checks)]);
  for (const entry of own) {
    const cause = entryStatus(entry, gatedRun);
    if (cause === 'passes' || cause === 'no-such-check') stale.set(entry.check, { check: entry.check, cause });
    if (cause === 'hidden' && checks.some(({ id, status }) => id === entry.check && status === 'fail')) {
      notes.add(`The baseline excuses ${entry.check} for ${entry.requirement}, but it breaks another requirement.`);
    }
  }
  const gated = { ...run, checks, notes: [...notes], ...(stale.size > 0 && { staleBaseline: [...stale.values()] }) };
  return { ...gated, verdict: verdictOf(gated) };
}
