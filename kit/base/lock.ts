/** A readers-writer lock. Tasks begin in the order in which they were given. */
export class Lock {
  readonly #running = new Set<Promise<unknown>>();
  #lastExclusive: Promise<unknown> | undefined;

  /** Runs beside other shared tasks. */
  shared<T>(task: () => Promise<T>): Promise<T> {
    const exclusive = this.#lastExclusive;
    return this.#track(exclusive && this.#running.has(exclusive) ? exclusive.then(task, task) : task());
  }

  /** Runs when all earlier tasks have ended, and before any later one. */
  exclusive<T>(task: () => Promise<T>): Promise<T> {
    const running = this.#track(this.#running.size > 0 ? Promise.allSettled(this.#running).then(task) : task());
    this.#lastExclusive = running;
    return running;
  }

  #track<T>(task: Promise<T>): Promise<T> {
    const running = task.finally(() => this.#running.delete(running));
    this.#running.add(running);
    return running;
  }
}
