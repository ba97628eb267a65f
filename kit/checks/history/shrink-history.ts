import type { HistoryModel, HistoryOperation } from './history.js';
import { Search } from './search.js';

/** Tries of the search, for one candidate and for all. A candidate that takes more is passed over. */
const TRIES = { each: 40_000, all: 1_500_000, atOnce: 500 };

/**
 * The few of a violation's `operations` that prove it. To drop the others could make a violation up, as when the write
 * goes that a read has seen. So they stay in the search with no answer, and may have happened or not.
 */
export function shrinkHistory<State, Input, Output, Operation extends HistoryOperation<Input, Output>>(
  model: HistoryModel<State, Input, Output>,
  operations: readonly Operation[],
): Operation[] {
  let triesLeft = TRIES.all;
  const proves = (candidate: readonly Operation[]): boolean => {
    const kept = new Set(candidate);
    const search = new Search(
      model,
      operations.map((each) => (kept.has(each) ? each : { ...each, output: undefined, isOptional: true })),
    );
    for (let tried = 0; tried < TRIES.each; tried += TRIES.atOnce) {
      const verdict = search.advance(TRIES.atOnce);
      triesLeft -= TRIES.atOnce;
      if (verdict) return verdict === 'violation';
    }
    return false;
  };
  let kept = operations.filter(({ end }) => end !== undefined).sort((left, right) => left.start - right.start);
  for (let length = Math.ceil(kept.length / 2); length > 0; length = length > 1 ? Math.ceil(length / 2) : 0) {
    for (let at = 0; at < kept.length && triesLeft > 0; ) {
      const fewer = kept.toSpliced(at, length);
      if (fewer.length > 0 && proves(fewer)) kept = fewer;
      else at += length;
    }
  }
  return kept;
}
