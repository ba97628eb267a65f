/** Enough for a median that follows a warming JVM, and that one slow reply does not move. */
const SAMPLES = 9;

/** How quickly the server answers, and the short waits that follow from it. */
export class Pace {
  readonly #samples: number[] = [];
  #next = 0;
  #median: number | undefined;

  measured(roundTripMs: number): void {
    this.#samples[this.#next++ % SAMPLES] = roundTripMs;
    if (this.#next < 4 * SAMPLES || this.#next % SAMPLES === 0) this.#median = undefined;
  }

  get latencyMs(): number {
    this.#median ??= this.#samples.toSorted((left, right) => left - right)[(this.#samples.length - 1) >> 1] ?? 0;
    return this.#median;
  }

  /** A pause after which the server has most likely read what was written, also one that polls. */
  get gapMs(): number {
    return Math.min(4 + 1.1 * this.latencyMs, 250);
  }

  /** How long to read on for a message that would follow at once. */
  get lingerMs(): number {
    return 2 + 1.5 * this.latencyMs;
  }

  /** A silence that is long for this server. It is no proof: what rests on it is confirmed, or never fails. */
  get quietMs(): number {
    return 150 + 4 * this.latencyMs;
  }
}
