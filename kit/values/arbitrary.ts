import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { withBigInts, withPlainNumbers, writeJson } from '../base/index.js';
import { firstOf, pick } from './random.js';

/** A set of test inputs. Here an integer beyond 2^53 is a bigint, and the arbitrary hands out plain numbers. */
export interface InputClass<T> {
  /** Not empty. One of these stands in when drawing keeps failing. */
  readonly edges: readonly T[];
  /** One attempt at a random member. */
  draw(random: Random): T | undefined;
  includes(input: unknown): boolean;
  /** Candidates that are simpler, members or not, the boldest first. */
  simpler(input: T): Iterable<T>;
}

/** The inputs that shrinking has already offered on the way here. */
interface Offered {
  readonly key: string;
  readonly earlier: Offered | undefined;
}

const mostTries = 50;
/** A class of large values gets fewer tries. */
const bytesForTries = 50_000;

/** Draws from a class with bounded filtering, and shrinks any member of it, with or without context. */
export class ClassArbitrary<T> extends Arbitrary<T> {
  private readonly tries: number;

  constructor(private readonly inputs: InputClass<T>) {
    super();
    this.tries = Math.min(mostTries, Math.ceil(bytesForTries / writeJson(inputs.edges.slice(0, 1)).length));
  }

  generate(random: Random): Value<T> {
    const drawn = firstOf(this.tries, () => this.inputs.draw(random));
    return new Value(withPlainNumbers(drawn === undefined ? pick(random, this.inputs.edges) : drawn), undefined);
  }

  canShrinkWithoutContext(input: unknown): input is T {
    return input !== undefined && this.inputs.includes(withBigInts(input));
  }

  shrink(input: T, context: unknown): Stream<Value<T>> {
    return new Stream(this.offers(withBigInts(input), context as Offered | undefined));
  }

  // Each attempt costs a round trip, so none is offered twice.
  private *offers(input: T, before: Offered | undefined): Generator<Value<T>> {
    const seen = new Set<string>();
    for (let link = before; link; link = link.earlier) seen.add(link.key);
    let offered = before;
    for (const candidate of this.inputs.simpler(input)) {
      const key = writeJson(candidate);
      if (seen.has(key)) continue;
      seen.add(key);
      if (!this.inputs.includes(candidate)) continue;
      offered = { key, earlier: offered };
      yield new Value(withPlainNumbers(candidate), offered);
    }
  }
}
