import { QueueFullError, TimeoutError } from './errors.js';
import { after } from './timer.js';

export const DEFAULT_TIMEOUT_MS = 10_000;
const DEFAULT_MAX_WAITING = 1024;

export interface RequestOptions {
  /** Replaces the client's `timeoutMs` for this request. */
  readonly timeoutMs?: number;
  /** Gives up the request, which rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface WaitingOptions {
  /** The longest wait for a reply. 10 s by default. */
  readonly timeoutMs?: number;
  /** The most requests without a reply. One more rejects with `QueueFullError`. 1,024 by default. */
  readonly maxWaiting?: number;
}

interface Wait<Reply> {
  readonly timer: NodeJS.Timeout;
  resolve(reply: Reply): void;
  reject(error: unknown): void;
}

/** The requests that have no reply yet, each with its deadline. */
export class Waiting<Key, Reply> {
  readonly #waits = new Map<Key, Wait<Reply>>();
  readonly #options: WaitingOptions;

  constructor(options: WaitingOptions) {
    this.#options = options;
  }

  has(key: Key): boolean {
    return this.#waits.has(key);
  }

  /** Calls `send`, unless the request is refused or aborted already, and waits for `resolve` with this key. */
  wait(key: Key, options: RequestOptions, send: () => void): Promise<Reply> {
    const { maxWaiting = DEFAULT_MAX_WAITING } = this.#options;
    const { signal, timeoutMs = this.#options.timeoutMs ?? DEFAULT_TIMEOUT_MS } = options;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (this.#waits.size >= maxWaiting) throw new QueueFullError(`${maxWaiting} requests are waiting already.`);
      if (this.#waits.has(key)) throw new RangeError(`A request with the id ${String(key)} is waiting already.`);
      const abort = (): void => this.reject(key, signal?.reason);
      const timer = after(timeoutMs, () => this.reject(key, new TimeoutError(`No reply within ${timeoutMs} ms.`)));
      const ending =
        <Value>(settle: (value: Value) => void) =>
        (value: Value): void => {
          clearTimeout(timer);
          signal?.removeEventListener('abort', abort);
          this.#waits.delete(key);
          settle(value);
        };
      signal?.addEventListener('abort', abort);
      this.#waits.set(key, { timer, resolve: ending(resolve), reject: ending(reject) });
      try {
        send();
      } catch (error) {
        this.reject(key, error);
      }
    });
  }

  resolve(key: Key, reply: Reply): void {
    this.#waits.get(key)?.resolve(reply);
  }

  reject(key: Key, error: unknown): void {
    this.#waits.get(key)?.reject(error);
  }

  rejectAll(error: Error): void {
    for (const wait of this.#waits.values()) wait.reject(error);
  }

  /** Starts every deadline afresh, while a long transfer that holds up the replies is making progress. */
  extendAll(): void {
    for (const { timer } of this.#waits.values()) timer.refresh();
  }
}
