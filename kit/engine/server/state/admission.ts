import type { Clock } from '../../../base/index.js';

/** After this long, a limit on connections in a second is out of the way. */
const REST_MS = 1100;
const LEAST_PAUSE_MS = 25;
/** A server that turns connections away for longer than this counts them. One that is quicker was busy with the last. */
const LONGEST_BUSY_MS = 200;

/** How long a server may turn every connection away, as while other clients fill it, before that counts against it. */
export const BUSY_MS = 10_000;

/** The waits before each new try, when a connection has been turned away. */
export const RETRY_GAPS_MS = [10, 40, 150, 400, 500, REST_MS];

/**
 * Whether the server turns connections away, because it limits how many it takes at once or in a second. If so, new
 * connections are paced, and one that need not be untouched is vetted: it is asked the probe before a case gets it.
 */
export class Admission {
  /** When the connections of the last second were opened, or will be. */
  #openedAt: number[] = [];
  #perSecond = Number.POSITIVE_INFINITY;
  #pauseMs = 0;
  #turnedAway = 0;
  #trial: 'vetted' | 'rested' | undefined;

  constructor(readonly clock: Clock) {}

  /** How often a limit has been met. */
  get turnedAway(): number {
    return this.#turnedAway;
  }

  get isLimited(): boolean {
    return this.#turnedAway > 0;
  }

  get vets(): boolean {
    return this.#trial ? this.#trial === 'vetted' : this.isLimited;
  }

  /** How long after the last connection one that is not vetted may open. */
  get pauseMs(): number {
    return this.#trial ? REST_MS : this.#pauseMs;
  }

  /** Counts a new connection, and returns how long it has to wait for its turn. */
  takeTurn(): number {
    const now = this.clock.now();
    this.#openedAt = this.#openedAt.filter((at) => now - at < REST_MS);
    const waitMs =
      this.#openedAt.length < this.#perSecond ? 0 : (this.#openedAt.at(-this.#perSecond) ?? 0) + REST_MS - now;
    this.#openedAt.push(now + waitMs);
    return waitMs;
  }

  /** The last connection was not served. Returns how many were in the second before it. */
  takeBack(): number {
    this.#openedAt.pop();
    return this.#openedAt.length;
  }

  /** Connections have been turned away for `waitedMs`, after `taken` in one second. */
  foundLimit(waitedMs = 0, taken = 0): void {
    this.#turnedAway++;
    if (waitedMs > LONGEST_BUSY_MS && taken > 0) this.#perSecond = Math.min(this.#perSecond, taken);
    this.#pauseMs = Math.max(this.#pauseMs, waitedMs > LONGEST_BUSY_MS ? 0 : waitedMs, LEAST_PAUSE_MS);
  }

  /** A case has failed because its connection came too soon. */
  cameTooSoon(): void {
    this.foundLimit();
    this.#pauseMs = Math.min(REST_MS, 2 * this.#pauseMs);
  }

  /** Meanwhile no limit can be in the way: connections are vetted where they can be, or else all open after a rest. */
  async during<T>(trial: 'vetted' | 'rested', act: () => Promise<T>): Promise<T> {
    this.#trial = trial;
    try {
      return await act();
    } finally {
      this.#trial = undefined;
    }
  }
}
