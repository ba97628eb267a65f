import { count, didYouMean } from '../../base/index.js';
import { failuresOf, joinFailures, splitByFailure } from '../../result/failures.js';
import type { CheckResult, Failure, RunResult, StaleEntry } from '../../result/result.js';
import { isFailing, verdictOf } from '../../result/verdict.js';
import { entriesFor, entryStatus, excuseOf, type GatedRun, type KnownFailure, names, newEdges } from './entry.js';

/** The run with its known failures excused, its stale entries named, and the verdict that follows. */
export function applyBaseline(known: readonly KnownFailure[], gatedRun: GatedRun): RunResult {
  const { run, interrupted } = gatedRun;
  if (run.verdict === 'error') return run;
  const own = entriesFor(known, run);
  const checks = run.checks.map((check) => excused(check, own, run));
  if (interrupted) {
    return { ...run, checks, verdict: checks.some((check) => isFailing(check, run.strict)) ? 'fail' : 'error' };
  }
  const stale = new Map<string, StaleEntry>();
  for (const entry of own) {
    const { check, defect } = entry;
    const cause = entryStatus(entry, gatedRun);
    // A new defect may stand in front of the old one, and fails the run in any case.
    const isMasked = checks.some(({ id, status }) => id === check && status === 'fail');
    if (cause === 'no-such-check') stale.set(check, { check, cause });
    else if (cause === 'passes' && !isMasked)
      stale.set(`${check} ${defect}`, { check, ...(defect && { defect }), cause });
  }
  const notes = [...new Set([...run.notes, ...nearMisses(known, run.protocol, checks)])];
  const gated = { ...run, checks, notes, ...(stale.size > 0 && { staleBaseline: [...stale.values()] }) };
  return { ...gated, verdict: verdictOf(gated) };
}

function excused(check: CheckResult, own: readonly KnownFailure[], run: RunResult): CheckResult {
  const listed = own.filter((entry) => entry.check === check.id);
  if (!check.failure || listed.length === 0) return check;
  const parts = splitByFailure(check, run).map((part): CheckResult => {
    const { failure } = part;
    if (!failure) return part;
    const entry = excuseOf(listed, check, failure);
    if (!entry)
      return {
        ...part,
        failure: shownAsNew(
          failure,
          listed.filter((each) => names(each, check, failure)),
        ),
      };
    const reason = entry.reason?.trim();
    const why = reason ? { reason } : {};
    return { ...part, status: 'known', ...why, failure: { ...failure, known: true, ...why } };
  });
  return joinFailures(parts);
}

/** A failure of a listed check, with what sets it apart from the listed ones. */
function shownAsNew(failure: Failure, naming: readonly KnownFailure[]): Failure {
  const noted = (note: string): string => [failure.note, note].filter(Boolean).join(' ');
  const fresh = naming.length > 0 ? newEdges(naming, failure) : [];
  const [first] = fresh;
  if (!first) return { ...failure, note: noted('The baseline lists this check, but not this defect.') };
  const others = fresh.length > 1 ? ` and ${count(fresh.length - 1, 'other')}` : '';
  const lacks = (which: string): string => `The baseline lists this defect, but not for ${which}${others}.`;
  if (fresh.some(({ input }) => input === failure.input)) return { ...failure, note: noted(lacks('this input')) };
  if (fresh.length === failure.edges?.length) return { ...failure, note: noted(lacks(`the input ${first.input}`)) };
  // The smallest input may be a listed one, and all that was kept of its conversation would mislead.
  const { transcript, output, answers, history, ...rest } = failure;
  const { input, expected = `what ${failure.requirement} demands`, actual } = first;
  return { ...rest, input, expected, actual, note: lacks('this input'), conversation: [] };
}

/** One file may serve several protocols, so a misspelt one is no error. But it must not be passed over in silence. */
function nearMisses(known: readonly KnownFailure[], protocol: string, checks: readonly CheckResult[]): string[] {
  return known.flatMap((entry) => {
    const wouldExcuse = (check: CheckResult): boolean =>
      failuresOf(check).some((failure) => !failure.known && names(entry, check, failure));
    const isMeant = entry.protocol !== protocol && checks.some(wouldExcuse);
    const hint = isMeant && didYouMean(entry.protocol.normalize('NFKC'), [protocol]);
    return hint ? `The baseline lists ${entry.check} for the protocol ${JSON.stringify(entry.protocol)}.${hint}` : [];
  });
}
