import { isOwn } from '../../../checks/all.js';
import type { Check, Suite } from '../../../checks/types.js';
import type { Manifest } from '../../../spec/types.js';
import { DEFAULTS } from '../../options.js';
import { OverBudget } from '../cases/violation.js';
import type { Capabilities } from './capabilities.js';
import type { ConnectionPool } from './pool.js';
import type { Timing } from './timing.js';

/** From this time a reply on, a default run spends about `RANDOM_MS` on the random cases of a check. */
const SLOW_MS = 8;
const RANDOM_MS = 300;
/** Where each case costs a connection. */
const RUNS_WITHOUT_REUSE = 30;

/** The requests that the common checks leave to each of the project's own, up to half of a budget. */
const OWN_SHARE = 6;

/** How much a run may send, and how much it has. */
export class Budget {
  readonly #exchanges = new Map<string, number>();
  #requests = 0;
  #ownToCome = 0;
  #slowLatencyMs: number | undefined;

  constructor(
    readonly manifest: Manifest,
    readonly suite: Suite,
    /** The user's `--runs`, which lifts the protocol's budget. */
    readonly runs: number | undefined,
    readonly server: { pool: ConnectionPool; timing: Timing; capabilities: Capabilities },
  ) {}

  /** What is left of a protocol's budget of requests. A connection that brings half a request counts too. */
  get requestsLeft(): number {
    const budget = this.runs === undefined ? this.manifest.budget?.requests : undefined;
    return (budget ?? Number.POSITIVE_INFINITY) - Math.max(this.#requests, this.server.pool.opened - 1);
  }

  /** The time a reply at which random cases were last cut short. */
  get slowLatencyMs(): number | undefined {
    return this.#slowLatencyMs;
  }

  exchangesOf(check: Check): number {
    return this.#exchanges.get(check.id) ?? 0;
  }

  /** Keeps some of a budget back for the project's checks that are still to come. */
  expect(upcoming: readonly Check[]): void {
    if (!Number.isFinite(this.requestsLeft)) return;
    this.#ownToCome = upcoming.filter((check) => isOwn(check, this.suite)).length;
  }

  spend(check: Check, requests: number): void {
    const { requests: budget = 0 } = this.manifest.budget ?? {};
    const keptBack = isOwn(check, this.suite) ? 0 : Math.min(this.#ownToCome * OWN_SHARE, budget / 2);
    if (requests > this.requestsLeft - keptBack) {
      throw new OverBudget(`The run's ${budget} requests leave no more for it. --runs lifts this limit.`);
    }
    this.#requests += requests;
    this.#exchanges.set(check.id, this.exchangesOf(check) + requests);
  }

  /** How many random cases a check gets, by what is known of the server so far. */
  randomCases({ property, exclusive }: Check): number {
    const { share = 1, cap = Number.POSITIVE_INFINITY } = property;
    const usual = Math.min(Math.round((this.runs ?? this.manifest.budget?.runs ?? DEFAULTS.runs) * share), cap);
    if (this.runs !== undefined) return usual;
    const { latencyMs } = this.server.timing;
    const affordable =
      latencyMs < SLOW_MS ? usual : Math.floor((RANDOM_MS / latencyMs) * (exclusive ? 0.1 : Math.min(1, 3 * share)));
    if (affordable < usual) this.#slowLatencyMs = latencyMs;
    return Math.min(usual, affordable, this.server.capabilities.keepsConnections ? usual : RUNS_WITHOUT_REUSE);
  }
}
