import type { Attempt } from '../cases/attempt.js';

/** Whether the server still serves, and which inputs are suspected if it turns out not to. */
export class ServerHealth {
  #suspects: readonly Attempt[] = [];
  #restarts = 0;
  #hasHung = false;
  #dead = false;

  /** The server is gone for good. */
  get dead(): boolean {
    return this.#dead;
  }

  get restarts(): number {
    return this.#restarts;
  }

  /** The server has once answered on no connection for a long time. */
  get hasHung(): boolean {
    return this.#hasHung;
  }

  get lastSuspect(): Attempt | undefined {
    return this.#suspects[0];
  }

  /** These attempts are the last that the server was sent. A server may die a moment after it has answered. */
  played(attempts: readonly Attempt[]): void {
    if (attempts.length > 0) this.#suspects = attempts;
  }

  hung(): void {
    this.#hasHung = true;
  }

  /** The server was found down during `current`. Returns the attempts that may have done it, the likeliest first. */
  wentDown(current: Attempt): [Attempt, ...Attempt[]] {
    const [previous, ...others] = this.#suspects.filter((each) => each !== current);
    this.#suspects = [];
    if (!previous) return [current];
    return current.log.hasActed ? [current, previous, ...others] : [previous, ...others];
  }

  restarted(): void {
    this.#restarts++;
  }

  died(): void {
    this.#dead = true;
  }
}
