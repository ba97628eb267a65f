import { setMaxListeners } from 'node:events';

/** Ends whatever a run has under way: when the user interrupts it, when a suite misbehaves, and when it is over. */
export class RunStop {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  readonly #interrupt = (): void => this.#controller.abort(this.interruption?.reason);
  #isOver = false;

  constructor(readonly interruption: AbortSignal | undefined) {
    setMaxListeners(0, this.signal);
    interruption?.addEventListener('abort', this.#interrupt);
    if (interruption?.aborted) this.#interrupt();
  }

  /** Once the result has been handed over, all that is left is to throw. */
  abort(error: Error): void {
    if (this.#isOver) throw error;
    this.#controller.abort(error);
  }

  end(): void {
    this.#isOver = true;
    this.interruption?.removeEventListener('abort', this.#interrupt);
    this.#controller.abort();
  }
}
