import type { Side } from '../wire/index.js';

/** What one side of one connection did. Connections are numbered from 1, and `at` is in milliseconds. */
export type TapeEvent = { readonly on: number; readonly from: Side; readonly at: number } & (
  | { readonly did: 'write'; readonly bytes: Buffer }
  | { readonly did: 'close'; readonly how: 'fin' | 'reset' }
);

export type Taped = Buffer | 'fin' | 'reset';

/** Written as hex, this much traffic still makes a file that the kit reads. */
export const TAPE_BYTES = 3 * 1024 * 1024;

/** All that has passed the proxy, in order. */
export class Tape {
  readonly events: TapeEvent[] = [];
  #bytes = 0;

  /** A full tape takes nothing more. */
  get full(): boolean {
    return this.#bytes > TAPE_BYTES;
  }

  add(on: number, from: Side, what: Taped): void {
    if (typeof what !== 'string') this.#bytes += what.length;
    if (this.full) return;
    const action =
      typeof what === 'string' ? { did: 'close' as const, how: what } : { did: 'write' as const, bytes: what };
    this.events.push({ on, from, at: performance.now(), ...action });
  }
}
