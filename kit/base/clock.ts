import { setTimeout as sleep } from 'node:timers/promises';

/** Time in milliseconds. The engine and sessions take it from outside, so that their tests need not wait. */
export interface Clock {
  now(): number;
  /** Returns the function that cancels the call. */
  after(ms: number, act: () => void): () => void;
  /** Rejects when the signal aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

/** A long wait is made of parts, so that a time in which this process stands still uses up only one of them. */
const PARTS = 4;
const LEAST_PART_MS = 50;

export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, act) {
    const partMs = Math.max(LEAST_PART_MS, Math.ceil(ms / PARTS));
    let timer: NodeJS.Timeout | undefined;
    let poll: NodeJS.Immediate | undefined;
    const wait = (leftMs: number): void => {
      if (leftMs > partMs) timer = setTimeout(wait, partMs, leftMs - partMs);
      // Timers run before sockets are polled. On a busy machine the reply may be waiting, so poll once more.
      else timer = setTimeout(pollThenAct, leftMs);
    };
    const pollThenAct = (): void => {
      poll = setImmediate(act);
    };
    wait(Math.ceil(ms));
    return () => {
      clearTimeout(timer);
      clearImmediate(poll);
    };
  },
  sleep: (ms, signal) => sleep(ms, undefined, { signal }),
};

/** The promise's value, or undefined if that takes longer than `ms`. */
export function within<T>(clock: Clock, ms: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    promise.then(resolve, reject).finally(clock.after(ms, () => resolve(undefined)));
  });
}
