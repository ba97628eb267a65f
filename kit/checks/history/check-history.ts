import { setImmediate as nextTurn } from 'node:timers/promises';
import { byKey, type HistoryModel, type HistoryOperation } from './history.js';
import { Search } from './search.js';

export interface HistoryLimits {
  /** 10 s by default. */
  readonly timeoutMs?: number | undefined;
  /** About the most memory that the search may take. 256 MiB by default. */
  readonly maxBytes?: number | undefined;
}

export interface HistoryResult<Operation = HistoryOperation> {
  /** `unknown` says that a limit was reached. It is no pass and no failure. */
  readonly verdict: 'linearizable' | 'violation' | 'unknown';
  /** With a violation: the operations of its key, up to where no order could go on. `shrinkHistory` cuts them down. */
  readonly operations?: Operation[];
}

/** The keys take turns of this many tries, so that a hard one hides no plain violation in another. */
const TRIES_A_TURN = 200;
/** After this long, the event loop gets a turn. */
const BUSY_MS = 20;

/**
 * Whether the operations can be put in an order that the model allows, each at some moment between its start and its end.
 * That is linearizability, as Herlihy and Wing defined it in 1990. Operations that meet at one moment overlap.
 */
export async function checkHistory<State, Input, Output, Operation extends HistoryOperation<Input, Output>>(
  model: HistoryModel<State, Input, Output>,
  history: readonly Operation[],
  { timeoutMs = 10_000, maxBytes = 256 * 2 ** 20 }: HistoryLimits = {},
): Promise<HistoryResult<Operation>> {
  const began = performance.now();
  const waiting = new Map(byKey(model, history).map((part) => [new Search(model, part), part]));
  let [bytes, restedAt, hasGivenUp] = [0, began, false];
  while (waiting.size > 0) {
    for (const [search, part] of waiting) {
      bytes -= search.bytes;
      const verdict = search.advance(TRIES_A_TURN);
      if (verdict === 'violation') return { verdict, operations: part.filter(({ start }) => start <= search.stuckAt) };
      const isTooLarge = !verdict && bytes + search.bytes > maxBytes;
      hasGivenUp ||= isTooLarge;
      if (verdict || isTooLarge) waiting.delete(search);
      else bytes += search.bytes;
      if (waiting.size > 0 && performance.now() - began > timeoutMs) return { verdict: 'unknown' };
      if (performance.now() - restedAt > BUSY_MS) restedAt = await nextTurn().then(() => performance.now());
    }
  }
  return { verdict: hasGivenUp ? 'unknown' : 'linearizable' };
}
