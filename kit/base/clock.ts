import { setTimeout as sleep } from 'node:timers/promises';

/** Time in milliseconds. The engine and sessions take it from outside, so that their tests need not wait. */
export interface Clock {
  now(): number;
  /** Returns the function that cancels the call. */
  after(ms: number, act: () => void): () => void;
  /** Rejects when the signal aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, act) {
    let poll: NodeJS.Immediate | undefined;
    // Timers run before sockets are polled. On a busy machine the reply may be waiting, so poll once more.
    const timer = setTimeout(() => {
      poll = setImmediate(act);
    }, Math.ceil(ms));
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
