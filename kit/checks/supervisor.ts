import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Clock, count, enterCode, UsageError } from '../base/index.js';

/** Code that has no call to the kit under way for this many timeouts waits for something that will not come. */
const IDLE = { timeouts: 10, leastMs: 10_000 };
/** These two end a loop that keeps calling. */
const TOTAL = { timeouts: 300, leastMs: 600_000 };
const MOST_CALLS = 200_000;
/** Code that has slept this often, for the idle limit and half again in all, polls for something that will not come. */
const MOST_NAPS = 100;
const LEAST_NAP_MS = 5;

export interface Supervision {
  /** The subject of a sentence about the code, such as `The check own/a`. */
  readonly who: string;
  readonly clock: Clock;
  /** The run's `--timeout`. */
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
  /** Whether something that a call returns has to be watched too, as a new connection has. */
  isHandle?(value: unknown): boolean;
  /** The code has called the kit after it had returned, when nobody waits for it any more. */
  onLateCall(error: UsageError): void;
}

/** Gives an object whose calls the supervisor sees. */
export type Watch = <Handle extends object>(handle: Handle) => Handle;

export const idleLimitMs = (timeoutMs: number): number => Math.max(IDLE.leastMs, IDLE.timeouts * timeoutMs);

/**
 * Runs a suite's code, which may forget an `await` or never settle. It resolves only when every call to the kit has
 * ended. It rejects with what such a call threw and nobody caught, at a deadline, and when the signal aborts.
 */
export function supervise<T>(supervision: Supervision, code: (watch: Watch) => T | Promise<T>): Promise<T> {
  return new Supervisor(supervision).run(code);
}

class Supervisor {
  #state: 'running' | 'returned' | 'failed' = 'running';
  #reject: (error: unknown) => void = () => {};
  #cancelDeadline = (): void => {};
  /** Calls that have not ended, and errors that may yet turn out to be caught by nobody. */
  readonly #open = new Set<Promise<unknown>>();
  readonly #began: number;
  #lastActive: number;
  #calls = 0;
  #naps = { count: 0, ms: 0 };

  constructor(readonly supervision: Supervision) {
    this.#began = this.#lastActive = supervision.clock.now();
  }

  async run<T>(code: (watch: Watch) => T | Promise<T>): Promise<T> {
    const { who, timeoutMs, signal } = this.supervision;
    const onAbort = (): void => this.#fail(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', onAbort);
    const leaveCode = enterCode(who, idleLimitMs(timeoutMs));
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#reject = reject;
        this.#keepDeadlines();
        this.#finish(code).then(resolve, (error) => this.#fail(error));
      });
    } finally {
      leaveCode();
      this.#cancelDeadline();
      signal?.removeEventListener('abort', onAbort);
    }
  }

  async #finish<T>(code: (watch: Watch) => T | Promise<T>): Promise<T> {
    const result = await code((handle) => this.#watch(handle));
    while (this.#open.size > 0) {
      await Promise.allSettled(this.#open);
      // What follows such a call may make the next.
      await nextTurn();
    }
    if (this.#state === 'running') this.#state = 'returned';
    return result;
  }

  #fail(error: unknown): void {
    this.#state = 'failed';
    this.#reject(error);
  }

  #keepDeadlines(): void {
    const { clock, timeoutMs } = this.supervision;
    const limitMs = idleLimitMs(timeoutMs);
    const totalMs = Math.max(TOTAL.leastMs, TOTAL.timeouts * timeoutMs);
    const idleMs = this.#open.size > 0 ? 0 : clock.now() - this.#lastActive;
    if (idleMs >= limitMs) this.#giveUp(`it has not called the kit for ${Math.round(limitMs / 1000)} s`);
    else if (clock.now() - this.#began >= totalMs) this.#giveUp(`one case has run for ${Math.round(totalMs / 1000)} s`);
    else this.#cancelDeadline = clock.after(limitMs - idleMs, () => this.#keepDeadlines());
  }

  #giveUp(why: string, hint = ' A longer --timeout allows more.'): void {
    this.#fail(new UsageError(`${this.supervision.who} does not end: ${why}.${hint}`));
  }

  #watch<Handle extends object>(handle: Handle): Handle {
    return new Proxy(handle, {
      get: (target, key) => {
        const member: unknown = Reflect.get(target, key);
        if (typeof member !== 'function') return member;
        return (...args: unknown[]) => this.#call(String(key), args, () => member.apply(target, args));
      },
    });
  }

  #call(name: string, args: readonly unknown[], act: () => unknown): unknown {
    const { who, clock, onLateCall } = this.supervision;
    if (++this.#calls === MOST_CALLS) this.#giveUp(`one case has made ${count(MOST_CALLS, 'call')}`, '');
    if (this.#state === 'returned') {
      onLateCall(new UsageError(`${who} called ${name}() after it had returned. Is an "await" missing?`));
    }
    this.#noteNap(name === 'pause' ? Number(args[0]) : this.#open.size > 0 ? 0 : clock.now() - this.#lastActive);
    // Its connections may belong to another case by now.
    if (this.#state !== 'running') return new Promise(() => {});
    this.#lastActive = clock.now();
    try {
      const result = act();
      if (!(result instanceof Promise)) return result;
      return this.#track(result).then(
        (value) => this.#handOver(value),
        (error) => this.#throw(error),
      );
    } catch (error) {
      return this.#throw(error);
    }
  }

  #noteNap(ms: number): void {
    // A long pause is meant.
    if (!(ms >= LEAST_NAP_MS && ms <= 1000)) return;
    const naps = this.#naps;
    naps.ms += ms;
    if (++naps.count < MOST_NAPS || naps.ms < 1.5 * idleLimitMs(this.supervision.timeoutMs)) return;
    this.#giveUp(`one case has slept ${naps.count} times, for ${Math.round(naps.ms / 1000)} s`);
  }

  #track(work: Promise<unknown>): Promise<unknown> {
    const forget = (): void => {
      this.#open.delete(work);
      this.#lastActive = this.supervision.clock.now();
    };
    this.#open.add(work);
    work.then(forget, forget);
    return work;
  }

  #handOver(value: unknown): unknown {
    const { isHandle } = this.supervision;
    if (Array.isArray(value) && isHandle?.(value[0])) return value.map((each) => this.#watch(each));
    return isHandle?.(value) ? this.#watch(value as object) : value;
  }

  #throw(error: unknown): never {
    void this.#track(ifUncaught(error, () => this.#fail(error)));
    throw error;
  }
}

const expected = new Map<unknown, () => void>();

/** Node tells of a rejection that nobody handles before its next turn, so the process is listened to only that long. */
async function ifUncaught(error: unknown, act: () => void): Promise<void> {
  if (expected.size === 0) process.on('unhandledRejection', onUnhandled);
  expected.set(error, act);
  await nextTurn();
  expected.delete(error);
  if (expected.size === 0) process.off('unhandledRejection', onUnhandled);
}

function onUnhandled(reason: unknown): void {
  const act = expected.get(reason);
  if (act) act();
  else if (process.listenerCount('unhandledRejection') === 1) throw reason;
}
