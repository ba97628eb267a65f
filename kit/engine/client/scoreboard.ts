import type { ClientCheck } from '../../checks/client/check.js';
import type { Failed, Score } from '../../result/builder.js';
import type { Failure } from '../../result/result.js';
import { reproduceClientCommand } from '../reproduce.js';
import { failureOf } from './failure.js';
import type { MockServer } from './mock-server.js';
import type { ClientOptions } from './options.js';
import { MOST_DEFECTS, TOO_MANY_DEFECTS } from './sightings.js';

/** What a check comes to unless it has a failure. */
export type Standing =
  | { readonly status: 'pass'; readonly note?: string }
  /** `hindered`: it applies to this client, but could not be judged. */
  | { readonly status: 'skip'; readonly reason: string; readonly hindered?: boolean };

interface CheckRecord {
  standing?: Standing;
  /** In the order found. `under`: the check whose behaviour brought the failure out, if it is another one. */
  readonly failures: { readonly failure: Failure; readonly under: ClientCheck | undefined }[];
  unjudged?: string | undefined;
  exchanges: number;
  durationMs: number;
}

/** What the selected checks of a client have come to so far. */
export class Scoreboard {
  readonly notes = new Set<string>();
  readonly #records: ReadonlyMap<ClientCheck, CheckRecord>;

  constructor(readonly checks: readonly ClientCheck[]) {
    this.#records = new Map(checks.map((check) => [check, { failures: [], exchanges: 0, durationMs: 0 }]));
  }

  get failed(): ClientCheck[] {
    return this.checks.filter((check) => this.statusOf(check) === 'fail');
  }

  statusOf(check: ClientCheck): Standing['status'] | 'fail' | undefined {
    const record = this.#records.get(check);
    return record?.failures.length ? 'fail' : record?.standing?.status;
  }

  settle(check: ClientCheck, standing: Standing): void {
    const record = this.#records.get(check);
    if (record) record.standing = standing;
    if (standing.status === 'pass' && standing.note) this.notes.add(standing.note);
    if (standing.status === 'skip' && standing.hindered) this.leaveUnjudged(check, standing.reason);
  }

  /** The first failure of each defect stands. */
  fail(check: ClientCheck, failure: Failure, under?: ClientCheck): void {
    const failures = this.#records.get(check)?.failures;
    if (!failures || failures.some((known) => known.failure.defect === failure.defect)) return;
    if (failures.length < MOST_DEFECTS) failures.push({ failure, under });
    else this.leaveUnjudged(check, TOO_MANY_DEFECTS);
  }

  leaveUnjudged(check: ClientCheck, why: string | undefined): void {
    const record = this.#records.get(check);
    if (record) record.unjudged ??= why;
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
  takeWatched({ sightings }: MockServer, output = '', under?: ClientCheck): void {
    const note = under?.behaviour && `It showed only when the server sent ${under.behaviour.input}.`;
    for (const check of this.checks) {
      for (const breach of sightings.breachesOf(check)) {
        if (under && (breach.atEnd || breach.doubtful)) continue;
        this.fail(check, { ...failureOf(check, breach, output), ...(note && { note }) }, under);
      }
      if (check.behaviour) continue;
      if (!under) this.leaveUnjudged(check, sightings.unjudgedBy(check));
      if (sightings.met.has(check)) this.settle(check, { status: 'pass' });
      else if (!this.statusOf(check)) this.settle(check, { status: 'skip', reason: check.unexercised });
    }
  }

  skipTheRest(reason: string): void {
    for (const check of this.checks) if (!this.statusOf(check)) this.settle(check, { status: 'skip', reason });
  }

  toScores(options: ClientOptions): Score[] {
    return [...this.#records].map(([check, { standing, failures, ...rest }]): Score => {
      const [failed, ...moreFailed] = failures.map(({ failure, under = check }): Failed => {
        return { failure, reproduce: reproduceClientCommand(options, [...new Set([check.id, under.id])]) };
      });
      return { id: check.id, requirements: [check.requirement], ...rest, ...standing, failed, moreFailed };
    });
  }
}
