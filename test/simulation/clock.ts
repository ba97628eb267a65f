import type { Clock } from '../../kit/base/index.js';

/** Time that passes only when nothing else is left to do, and then jumps to the next timer. */
export class VirtualClock implements Clock {
  #now = 0;
  #timers: { at: number; act(): void }[] = [];
  #isTicking = false;

  now(): number {
    return this.#now;
  }

  after(ms: number, act: () => void): () => void {
    const timer = { at: this.#now + ms, act };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    this.#tickSoon();
    return () => {
      this.#timers = this.#timers.filter((other) => other !== timer);
    };
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  /** An immediate runs after every promise that is ready. */
  #tickSoon(): void {
    if (this.#isTicking || this.#timers.length === 0) return;
    this.#isTicking = true;
    setImmediate(() => {
      this.#isTicking = false;
      const timer = this.#timers.shift();
      this.#now = timer?.at ?? this.#now;
      timer?.act();
      this.#tickSoon();
    });
  }
}
