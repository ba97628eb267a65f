import { type Arbitrary, Random } from 'fast-check';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { runCode } from '../../../base/index.js';
import type { Check } from '../../../checks/types.js';
import type { Cases } from '../../../values/cases.js';

export interface TestCase {
  readonly value: unknown;
  /** Where it stands among the check's cases. */
  readonly index: number;
  /** Present when it can be shrunk. */
  readonly origin?: { readonly arbitrary: Arbitrary<unknown>; readonly context: unknown; readonly isEdge: boolean };
  /** How many random cases it takes to reach it. 0 for an edge. */
  readonly runs: number;
  /** For an edge, all the edges of its check. */
  readonly edges?: readonly unknown[];
}

/** For a conversation that takes no input and belongs to no queue. */
export const NO_INPUT: TestCase = { value: undefined, index: 0, runs: 0 };

/** Every fourth random case leans towards the bounds of its arbitrary. */
const BIAS_PERIOD = 4;
/** As in fast-check: for each random case, so many may be turned down and replaced. */
const DISCARDS_A_CASE = 100;

const byIndex = (left: TestCase, right: TestCase): number => left.index - right.index;

/**
 * The cases of one check, made as they are asked for. They depend on the seed and the check's id
 * alone, so `--only` repeats them.
 */
export class CaseQueue {
  /** Cases that were played beside others and did not pass. They wait to be played alone. */
  readonly #returned: TestCase[] = [];
  /** Cases that were made ahead of their turn. */
  readonly #ready: TestCase[] = [];
  readonly #random: Random;
  #taken = 0;
  #passed = 0;
  #discarded = 0;

  constructor(
    readonly check: Check,
    readonly cases: Cases<unknown>,
    seed: number,
    /** How many random cases there may be. It is asked each time, because a server can turn out to be slow. */
    readonly randomCases: () => number,
  ) {
    let mixed = seed | 0;
    for (const letter of check.id) mixed = Math.imul(mixed ^ letter.charCodeAt(0), 0x01000193);
    this.#random = new Random(xoroshiro128plus(mixed));
  }

  get passed(): number {
    return this.#passed;
  }

  /** Random cases that `fc.pre` has turned down. */
  get discarded(): number {
    return this.#discarded;
  }

  get hasReturnedCases(): boolean {
    return this.#returned.length > 0;
  }

  get finished(): boolean {
    const { edges, arbitrary } = this.cases;
    const isEmpty = !this.hasReturnedCases && this.#ready.length === 0;
    return isEmpty && this.#taken >= edges.length + (arbitrary ? this.#randomDraws : 0);
  }

  /** There are cases left, and none of them has to be played alone. */
  get hasFreshCases(): boolean {
    return !this.hasReturnedCases && !this.finished;
  }

  next(): TestCase | undefined {
    return this.#returned.shift() ?? this.#ready.shift() ?? this.#make();
  }

  /** Up to `count` cases that have not been tried yet. */
  take(count: number): TestCase[] {
    this.prepare(count);
    return this.#ready.splice(0, count);
  }

  prepare(count: number): void {
    while (this.#ready.length < count) {
      const made = this.#make();
      if (!made) return;
      this.#ready.push(made);
    }
  }

  countPassed(cases = 1): void {
    this.#passed += cases;
  }

  discard({ runs }: TestCase): void {
    if (runs > 0) this.#discarded++;
  }

  /** The case is played again when its check has its turn, as if it had never been tried. */
  putBack(testCase: TestCase): void {
    this.#ready.push(testCase);
    this.#ready.sort(byIndex);
  }

  giveBack(cases: readonly TestCase[]): void {
    this.#returned.push(...cases);
    this.#returned.sort(byIndex);
  }

  get #randomDraws(): number {
    const wanted = this.randomCases();
    return wanted + Math.min(this.#discarded, wanted * DISCARDS_A_CASE);
  }

  #make(): TestCase | undefined {
    const { edges, arbitrary } = this.cases;
    const index = this.#taken;
    const runs = index - edges.length + 1;
    if (runs <= 0) {
      const origin = arbitrary && { arbitrary, context: undefined, isEdge: true };
      return { value: edges[this.#taken++], index, runs: 0, origin, edges };
    }
    if (!arbitrary || runs > this.#randomDraws) return undefined;
    this.#taken++;
    const bias = runs % BIAS_PERIOD === 0 ? 2 : undefined;
    const made = runCode(`Making a case for ${this.check.id}`, () => arbitrary.generate(this.#random, bias));
    return { value: made.value, index, runs, origin: { arbitrary, context: made.context, isEdge: false } };
  }
}
