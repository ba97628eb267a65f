import type { Behaviour, Turn } from '../../checks/client/check.js';

/** Between messages that would otherwise reach the client in one read. */
const GAP_MS = 20;
const MOST_GAPS = 24;
/** Before an answer, so that the requests which a client sends in a row are seen to be waiting together. */
const GATHER_MS = 2;
const MOST_GATHERS = 24;
/** The first answers are always treated. After them only one of a new kind is, up to the second number. */
const TREATED_TURNS = [5, 16] as const;
/** How long an answer waits for others, and how often that may be in vain. A client that waits for it is not held long. */
const HOLDS = [
  { ms: 120, times: 3 },
  { ms: 12, times: 20 },
] as const;
/** An answer that is already this late goes out at once, whatever the behaviour. */
export const LATEST_MS = 350;

/** How the server acts in one run of a client. */
export interface Scenario {
  readonly behaviour?: Behaviour;
  /** `control`: the behaviour's pauses with plain messages. `prompt`: no pauses at all. */
  readonly mode: 'awkward' | 'control' | 'prompt';
  /** The behaviour is kept to the answers to this one. */
  readonly operation?: string | undefined;
}

/** Stands for the operation of what the server sends first. */
export const START = 'a new connection';

export function operationOf({ request, operation }: Turn): string {
  return operation ?? (request === undefined ? START : 'a bad request');
}

/** The delay left to spend in one run. It goes to the first messages, so that a client with thousands is not kept long. */
export class DelayBudget {
  #spentMs = 0;
  #gaps = 0;
  #gathers = 0;
  #vainHolds = 0;
  #treated = 0;
  #longPauses = 0;
  readonly #kinds = new Set<string>();

  constructor(readonly mode: Scenario['mode']) {}

  /** All the pauses so far. */
  get spentMs(): number {
    return this.#spentMs;
  }

  spend(ms: number): void {
    this.#spentMs += ms;
  }

  gapMs(): number {
    return this.mode !== 'prompt' && this.#gaps++ < MOST_GAPS ? GAP_MS : 0;
  }

  gatherMs(): number {
    return this.mode !== 'prompt' && this.#gathers++ < MOST_GATHERS ? GATHER_MS : 0;
  }

  holdMs(): number {
    let vain = this.#vainHolds;
    for (const { ms, times } of HOLDS) {
      if (vain < times) return ms;
      vain -= times;
    }
    return 0;
  }

  /** `answers`: how many answers the hold brought together. One that succeeds still uses up a little. */
  held(answers: number): void {
    this.#vainHolds += answers > 1 ? 0.25 : 1;
  }

  /** True only the first time that it is asked. */
  takeLongPause(): boolean {
    return this.#longPauses++ === 0;
  }

  /** Whether to spend delay on this answer. */
  treats({ operation, reply }: Turn): boolean {
    if (this.#treated >= TREATED_TURNS[1]) return false;
    const kind = `${operation} ${/[^\0-~]/.test(JSON.stringify(reply) ?? '')}`;
    if (this.#treated >= TREATED_TURNS[0] && this.#kinds.has(kind)) return false;
    this.#kinds.add(kind);
    this.#treated++;
    return true;
  }
}
