import type { ClientCheck } from '../../checks/client/check.js';
import type { Score } from '../../result/builder.js';
import type { Failure } from '../../result/result.js';
import { reproduceClientCommand } from '../reproduce.js';
import type { Judgement } from './compare/trial.js';
import type { MockServer, SeenBreach } from './mock-server.js';
import type { ClientOptions } from './options.js';

interface CheckRecord {
  judgement?: Judgement;
  exchanges: number;
  durationMs: number;
}

/** What the selected checks of a client have come to so far. */
export class Scoreboard {
  readonly notes = new Set<string>();
  readonly #records: ReadonlyMap<ClientCheck, CheckRecord>;

  constructor(readonly checks: readonly ClientCheck[]) {
    this.#records = new Map(checks.map((check) => [check, { exchanges: 0, durationMs: 0 }]));
  }

  get failed(): ClientCheck[] {
    return this.checks.filter((check) => this.statusOf(check) === 'fail');
  }

  statusOf(check: ClientCheck): Judgement['status'] | undefined {
    return this.#records.get(check)?.judgement?.status;
  }

  /** The first failure of a check stands. */
  settle(check: ClientCheck, judgement: Judgement): void {
    const score = this.#records.get(check);
    if (score && score.judgement?.status !== 'fail') score.judgement = judgement;
    if (judgement.status === 'pass' && judgement.note) this.notes.add(judgement.note);
  }

  /** Counts a run of the client once: for the check that it tried, or else for the first that only watches. */
  charge({ activity, notes }: MockServer, durationMs: number, tried?: ClientCheck): void {
    const check = tried ?? this.checks.find(({ behaviour }) => !behaviour);
    const score = check && this.#records.get(check);
    for (const note of notes) this.notes.add(note);
    if (!score) return;
    score.exchanges += activity.requests;
    score.durationMs += durationMs;
  }

  /** Takes what the watchers of a run have seen. `under`: the check whose behaviour the run had. */
  takeWatched(server: MockServer, output = '', under?: ClientCheck): void {
    for (const check of this.checks) {
      const breach = server.breaches.get(check);
      if (breach && !(under && (breach.atEnd || breach.doubtful))) {
        this.settle(check, { status: 'fail', failure: failureOf(check, breach, output, under), under });
      } else if (check.behaviour) continue;
      else if (server.met.has(check)) this.settle(check, { status: 'pass' });
      else if (!this.statusOf(check)) this.settle(check, { status: 'skip', reason: check.unexercised });
    }
  }

  skipTheRest(reason: string): void {
    for (const check of this.checks) if (!this.statusOf(check)) this.settle(check, { status: 'skip', reason });
  }

  toScores(options: ClientOptions): Score[] {
    return [...this.#records].map(([check, { judgement, exchanges, durationMs }]): Score => {
      const score = { id: check.id, requirements: [check.requirement], exchanges, durationMs };
      if (judgement?.status !== 'fail') return { ...score, ...judgement };
      const ids = new Set([check.id, judgement.under?.id ?? check.id]);
      const failed = { reproduce: reproduceClientCommand(options, [...ids]), failure: judgement.failure };
      return { ...score, failed };
    });
  }
}

function failureOf({ requirement }: ClientCheck, breach: SeenBreach, output: string, under?: ClientCheck): Failure {
  const { input, expected, actual, conversation } = breach;
  const note = under?.behaviour && `It showed only when the server sent ${under.behaviour.input}.`;
  return { requirement, input, expected, actual, ...(note && { note }), ...(output && { output }), conversation };
}
