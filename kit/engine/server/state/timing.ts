import type { Findings } from './findings.js';

/** Enough for a median that follows a warming JVM, and that one slow reply does not move. */
const SAMPLES = 9;

/** How quickly the server answers, and the waits that follow from it. */
export class Timing {
  readonly #samples: number[] = [];
  #next = 0;
  #median: number | undefined;
  #openingMs: number | undefined;
  #hasRunOut = false;
  #answeredAt = Number.NEGATIVE_INFINITY;
  #steadySince = 0;
  #hasHurriedInVain = false;

  constructor(
    /** The user's `--timeout`. */
    readonly timeoutMs: number,
    readonly findings: Findings,
  ) {}

  /**
   * The wait in a case's first play. A server that has failed already, and has let a whole timeout run out, gets
   * less. That saves time and proves nothing: what fails so is played again with the whole timeout.
   */
  get firstLookMs(): number {
    return this.findings.hasFailed && this.#hasRunOut && !this.#hasHurriedInVain ? this.quickTimeoutMs : this.timeoutMs;
  }

  ranOut(waitedMs: number): void {
    this.#hasRunOut ||= waitedMs > 0.9 * this.timeoutMs;
  }

  answered(now: number): void {
    if (this.#isLull(now)) this.#steadySince = now;
    this.#answeredAt = now;
  }

  /** Whether replies have kept coming all through the last timeout, so that no stall of the server explains a silence. */
  wasSteady(now: number): boolean {
    return !this.#isLull(now) && now - this.#steadySince >= this.timeoutMs;
  }

  #isLull(now: number): boolean {
    return now - this.#answeredAt > this.timeoutMs / 4;
  }

  /** A reply that a shortened wait had missed came within the whole timeout. */
  hurriedInVain(): void {
    this.#hasHurriedInVain = true;
  }

  measured(roundTripMs: number): void {
    this.#samples[this.#next++ % SAMPLES] = roundTripMs;
    if (this.#next < 4 * SAMPLES || this.#next % SAMPLES === 0) this.#median = undefined;
  }

  opened(tookMs: number): void {
    this.#openingMs = Math.min(this.#openingMs ?? tookMs, tookMs);
  }

  /** The least time that a new connection has taken, with its greeting and handshake. */
  get openingMs(): number {
    return this.#openingMs ?? 0;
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

  /** A silence that is likely to last until the timeout. */
  get lullMs(): number {
    return 150 + this.quietMs;
  }

  /** The wait for a reply where a miss is confirmed later, or costs only time. */
  get quickTimeoutMs(): number {
    return Math.min(this.timeoutMs, this.quietMs);
  }
}
