import type { Side } from '../wire/index.js';

/** What one side of one connection did. Connections are numbered from 1, and `at` is in milliseconds. */
export type TapeEvent = { readonly on: number; readonly from: Side; readonly at: number } & (
  | { readonly did: 'write'; readonly bytes: Buffer }
  | { readonly did: 'close'; readonly how: 'fin' | 'reset' }
  | { readonly did: 'startTls' }
);

export type Taped = Buffer | 'fin' | 'reset' | 'startTls';

/** Half the default timeout. A slower reply is given more time, and a later close is taken for an idle timeout. */
export const PROMPT_MS = 1000;

/** Written as hex, this much traffic still makes a file that the kit reads. */
export const TAPE_BYTES = 3 * 1024 * 1024;

/** All that has passed the proxy, in order. */
export class Tape {
  events: TapeEvent[] = [];
  #bytes = 0;

  /** A full tape takes nothing more. */
  get full(): boolean {
    return this.#bytes > TAPE_BYTES;
  }

  add(on: number, from: Side, what: Taped, at?: number): void {
    if (typeof what !== 'string') this.#bytes += what.length;
    if (this.full) return;
    this.events.push(eventOf(on, from, what, at));
  }

  keep(isWanted: (event: TapeEvent) => boolean): void {
    this.events = this.events.filter(isWanted);
  }
}

export function eventOf(on: number, from: Side, what: Taped, at = performance.now()): TapeEvent {
  const common = { on, from, at };
  if (typeof what !== 'string') return { ...common, did: 'write', bytes: what };
  return what === 'startTls' ? { ...common, did: what } : { ...common, did: 'close', how: what };
}
