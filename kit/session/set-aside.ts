import type { Reply } from './outcome.js';

const MOST_MESSAGES = 4096;
const MOST_BYTES = 16 * 1024 * 1024;

/** Pushes that nobody has asked for yet. A server may push for ever, so the oldest make room. */
export class SetAside {
  #pushes: Reply[] = [];
  #bytes = 0;

  add(push: Reply): void {
    this.#pushes.push(push);
    this.#bytes += push.bytes.length;
    while (this.#pushes.length > MOST_MESSAGES || this.#bytes > MOST_BYTES) this.take(() => true);
  }

  /** Removes the first that fits, and returns it. */
  take(fits: (message: unknown) => boolean): Reply | undefined {
    const at = this.#pushes.findIndex(({ value }) => fits(value));
    const [push] = at < 0 ? [] : this.#pushes.splice(at, 1);
    this.#bytes -= push?.bytes.length ?? 0;
    return push;
  }

  clear(): void {
    this.#pushes = [];
    this.#bytes = 0;
  }
}
