/** One deadline at a time. Nearly all are cancelled, so the timer of an earlier one is left running and used again. */
export class Alarm {
  #timer: NodeJS.Timeout | undefined;
  #timerAt = 0;
  #waiting: { readonly deadline: number; readonly ring: () => void } | undefined;

  /** `deadline` is on the clock of `performance.now()`. */
  set(deadline: number, ring: () => void): void {
    this.#waiting = { deadline, ring };
    if (!this.#timer || deadline < this.#timerAt) this.#wind(deadline);
  }

  cancel(): void {
    this.#waiting = undefined;
  }

  /** Lets the process exit. */
  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #wind(deadline: number): void {
    this.stop();
    this.#timerAt = deadline;
    this.#timer = setTimeout(() => this.#expire(), Math.max(0, Math.ceil(deadline - performance.now())));
  }

  #expire(): void {
    const waiting = this.#waiting;
    this.#timer = undefined;
    if (!waiting) return;
    if (waiting.deadline > this.#timerAt) this.#wind(waiting.deadline);
    // Timers run before sockets are polled. On a busy machine the reply may be waiting, so poll once more.
    else setImmediate(() => this.#waiting === waiting && waiting.ring());
  }
}
