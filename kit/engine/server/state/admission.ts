/** After this long, a limit on connections in a second is out of the way. */
const REST_MS = 1100;
const LEAST_PAUSE_MS = 25;

/** The waits before each new try, when a connection has been turned away. */
export const RETRY_GAPS_MS = [10, 40, 150, 400, 500, REST_MS];

/**
 * Whether the server turns connections away, because it limits how many it takes at once or in a second. If so, each
 * new connection is asked the probe before a case gets it. One that cannot be asked waits its turn.
 */
export class Admission {
  #pauseMs = 0;
  #turnedAway = 0;
  #trial: 'vetted' | 'rested' | undefined;

  /** How many connections have been seen to be turned away. */
  get turnedAway(): number {
    return this.#turnedAway;
  }

  get isLimited(): boolean {
    return this.#pauseMs > 0;
  }

  /** Whether a new connection is asked the probe first. */
  get vets(): boolean {
    return this.#trial ? this.#trial === 'vetted' : this.isLimited;
  }

  /** How long after the last connection one that is not vetted may open. */
  get pauseMs(): number {
    return this.#trial ? REST_MS : this.#pauseMs;
  }

  /** A connection has been turned away. `waitedMs` is how long it took until one was not, if that is known. */
  foundLimit(waitedMs = 0): void {
    this.#turnedAway++;
    this.#pauseMs = Math.min(REST_MS, Math.max(this.#pauseMs, waitedMs, LEAST_PAUSE_MS));
  }

  /** A case has failed because its connection came too soon. */
  cameTooSoon(): void {
    this.foundLimit(2 * Math.max(this.#pauseMs, LEAST_PAUSE_MS));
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
