import type { ClientCheck } from '../../checks/client/check.js';
import type { CheckResult, Failure } from '../../result/result.js';
import type { Protocol } from '../../spec/types.js';
import type { Host, Sighting } from './mock-server.js';

export type Judgement =
  | { readonly status: 'pass'; readonly note?: string }
  | { readonly status: 'skip'; readonly reason: string }
  /** `under`: the check whose behaviour brought the failure out, if it is another one. */
  | { readonly status: 'fail'; readonly failure: Failure; readonly under?: ClientCheck | undefined };

interface Score {
  judgement?: Judgement;
  exchanges: number;
  durationMs: number;
}

/** What the selected checks of a client have come to so far. */
export class Scores {
  readonly notes = new Set<string>();
  readonly #scores: ReadonlyMap<ClientCheck, Score>;

  constructor(
    readonly protocol: Protocol,
    readonly checks: readonly ClientCheck[],
  ) {
    this.#scores = new Map(checks.map((check) => [check, { exchanges: 0, durationMs: 0 }]));
  }

  get failed(): ClientCheck[] {
    return this.checks.filter((check) => this.statusOf(check) === 'fail');
  }

  statusOf(check: ClientCheck): Judgement['status'] | undefined {
    return this.#scores.get(check)?.judgement?.status;
  }

  /** The first failure of a check stands. */
  settle(check: ClientCheck, judgement: Judgement): void {
    const score = this.#scores.get(check);
    if (score && score.judgement?.status !== 'fail') score.judgement = judgement;
    if (judgement.status === 'pass' && judgement.note) this.notes.add(judgement.note);
  }

  /** Counts a run of the client once: for the check that it tried, or else for the first that only watches. */
  charge({ tally, notes }: Host, durationMs: number, tried?: ClientCheck): void {
    const check = tried ?? this.checks.find(({ behaviour }) => !behaviour);
    const score = check && this.#scores.get(check);
    if (score) score.exchanges += tally.requests;
    if (score) score.durationMs += durationMs;
    for (const note of notes) this.notes.add(note);
  }

  /** Takes what the watchers of a run have seen. `under`: the check whose behaviour the run had. */
  takeWatched(host: Host, output = '', under?: ClientCheck): void {
    for (const check of this.checks) {
      const sighting = host.sightings.get(check);
      if (sighting && !(under && (sighting.atEnd || sighting.doubtful))) {
        this.settle(check, { status: 'fail', failure: failureOf(check, sighting, output, under), under });
      } else if (check.behaviour) continue;
      else if (host.met.has(check)) this.settle(check, { status: 'pass' });
      else if (!this.statusOf(check)) this.settle(check, { status: 'skip', reason: check.unexercised });
    }
  }

  skipTheRest(reason: string): void {
    for (const check of this.checks) if (!this.statusOf(check)) this.settle(check, { status: 'skip', reason });
  }

  results(reproduce: (checks: readonly ClientCheck[]) => string): CheckResult[] {
    return [...this.#scores].map(([check, { judgement, exchanges, durationMs }]): CheckResult => {
      const { id, requirement } = check;
      const level = this.protocol.requirements.get(requirement)?.level ?? 'MUST';
      const status = judgement?.status ?? 'not-run';
      const base: CheckResult = {
        id,
        requirements: [requirement],
        level,
        status,
        exchanges,
        durationMs: Math.round(durationMs),
      };
      if (!judgement) return { ...base, message: 'The run ended first.' };
      if (judgement.status === 'pass') return base;
      if (judgement.status === 'skip') return { ...base, message: judgement.reason };
      const { failure, under } = judgement;
      return {
        ...base,
        status: level === 'MUST' ? 'fail' : 'warn',
        message: `${requirement}: expected ${failure.expected}, but got: ${failure.actual}`.replaceAll('\n', '; '),
        reproduce: reproduce(under && under !== check ? [check, under] : [check]),
        failure,
      };
    });
  }
}

function failureOf({ requirement }: ClientCheck, sighting: Sighting, output: string, under?: ClientCheck): Failure {
  const { input, expected, actual, conversation } = sighting;
  const note = under?.behaviour && `It showed only when the server sent ${under.behaviour.input}.`;
  return { requirement, input, expected, actual, ...(note && { note }), ...(output && { output }), conversation };
}
