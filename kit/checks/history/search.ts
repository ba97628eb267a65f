// The search of Wing and Gong ("Testing and verifying concurrent objects", 1993), which remembers where it has been as
// Lowe's does ("Testing for linearizability", 2017).
import { getOrAdd, identity } from '../../base/index.js';
import type { HistoryModel, HistoryOperation } from './history.js';

export interface SearchOperation extends HistoryOperation {
  /** It may not have happened at all. That holds for any operation without an end. */
  readonly isOptional?: boolean;
}

interface Entry extends SearchOperation {
  readonly index: number;
  readonly end: number;
  /** What an optional one does. Of the open ones that do the same, it is enough to try the one that ends first. */
  readonly deed: string | undefined;
}

interface Unanswered extends Entry {
  readonly bit: bigint;
  /** The bit of the last one before it that does the same. It is enough to try those in their order. */
  readonly twin: bigint;
}

/** Which of the answered operations have been put in order. Many orders lead to one cut, so each is made once. */
interface Cut {
  /** Those that may come next, by their start. */
  readonly open: readonly Entry[];
  /** The one of them that ends first. */
  readonly first: Entry | undefined;
  /** How many operations have been open so far. */
  readonly begun: number;
  /** The cut behind each open operation, once that has been needed. */
  readonly next: Cut[];
  /** By state, the `used` of each point that has been here. */
  readonly visits: Map<string, readonly bigint[]>;
}

/** A cut, with the state that one order has left. */
interface Point {
  readonly cut: Cut;
  readonly state: unknown;
  /** A bit for each unanswered operation that has been taken to have happened. */
  readonly used: bigint;
  /** How many of the ways onward have been tried. */
  tried: number;
}

/** About what a visit takes beside its state, and a cut beside its operations. */
const BYTES = { visit: 150, cut: 500 };

const earlier = (one: Entry | undefined, other: Entry): Entry => (one && one.end <= other.end ? one : other);

/** Most states are strings, which need no quoting unless they could pass for another value. */
const keyOf = (state: unknown): string =>
  typeof state === 'string' && state[0] !== '\0' ? state : `\0${identity(state)}`;

/** Looks for an order of one key's operations. It can be left and taken up again. */
export class Search {
  /** About how much memory it holds. */
  bytes = 0;
  /** No order has got past the operation that ends at this time. */
  stuckAt = Number.NEGATIVE_INFINITY;
  readonly #answered: Entry[];
  readonly #unanswered: Unanswered[];
  readonly #cuts = new Map<string, Cut>();
  readonly #path: Point[] = [];

  constructor(
    readonly model: HistoryModel,
    operations: readonly SearchOperation[],
  ) {
    const entries = operations
      .map(({ input, output, start, end, isOptional }, index) => {
        const deed = isOptional || !Number.isFinite(end) ? identity([input, output]) : undefined;
        return { input, output, start, end: end ?? Number.POSITIVE_INFINITY, isOptional, index, deed };
      })
      .sort((left, right) => left.start - right.start);
    const lastBits = new Map<unknown, bigint>();
    this.#answered = entries.filter(({ end }) => Number.isFinite(end));
    this.#unanswered = entries
      .filter(({ end }) => !Number.isFinite(end))
      .map((entry, at) => {
        const [bit, twin] = [1n << BigInt(at), lastBits.get(entry.deed) ?? 0n];
        lastBits.set(entry.deed, bit);
        return { ...entry, bit, twin };
      });
    this.#visit(this.#cutOf([], 0), model.initial, 0n);
  }

  /** Tries up to so many ways onward. Undefined if that has not settled it. */
  advance(tries: number): 'linearizable' | 'violation' | undefined {
    for (let left = tries; left > 0; left--) {
      const point = this.#path.at(-1);
      if (!point) return 'violation';
      const { first } = point.cut;
      if (!first) return 'linearizable';
      this.stuckAt = Math.max(this.stuckAt, first.end);
      if (!this.#tryNext(point, first)) this.#path.pop();
    }
    return undefined;
  }

  /** An open operation, then doing without the first, then an unanswered one. False when all have been tried. */
  #tryNext(point: Point, first: Entry): boolean {
    const { cut, state, used } = point;
    const way = point.tried++;
    const entry = cut.open[way];
    if (entry) {
      const isCovered = entry.deed && cut.open.some(({ deed, end }) => deed === entry.deed && end < entry.end);
      const next = isCovered ? undefined : this.model.step(state, entry.input, entry.output);
      if (next !== undefined) this.#visit(this.#behind(cut, way), next, used);
    } else if (way === cut.open.length) {
      if (first.isOptional) this.#visit(this.#behind(cut, cut.open.indexOf(first)), state, used);
    } else {
      const spare = this.#unanswered[way - cut.open.length - 1];
      if (!spare || spare.start > first.end) return false;
      const isNext = (used & (spare.bit | spare.twin)) === spare.twin;
      const next = isNext ? this.model.step(state, spare.input, spare.output) : undefined;
      if (next !== undefined) this.#visit(cut, next, used | spare.bit);
    }
    return true;
  }

  #visit(cut: Cut, state: unknown, used: bigint): void {
    const key = keyOf(state);
    const visits = cut.visits.get(key);
    // A visit that had more unanswered operations to spare has covered this one.
    if (visits?.some((before) => (before & used) === before)) return;
    cut.visits.set(key, visits ? [...visits, used] : [used]);
    this.bytes += BYTES.visit + 2 * key.length;
    this.#path.push({ cut, state, used, tried: 0 });
  }

  #behind(cut: Cut, at: number): Cut {
    cut.next[at] ??= this.#cutOf(cut.open.toSpliced(at, 1), cut.begun);
    return cut.next[at];
  }

  /** Opens each operation that begins before all the open ones have ended. */
  #cutOf(open: Entry[], begunBefore: number): Cut {
    let begun = begunBefore;
    let first = open.reduce<Entry | undefined>(earlier, undefined);
    for (let entry = this.#answered[begun]; entry; entry = this.#answered[++begun]) {
      if (first && entry.start > first.end) break;
      open.push(entry);
      first = earlier(first, entry);
    }
    return getOrAdd(this.#cuts, open.map(({ index }) => index).join(), () => {
      this.bytes += BYTES.cut + 24 * open.length;
      return { open, first, begun, next: [], visits: new Map() };
    });
  }
}
