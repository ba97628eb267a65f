import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../../base/usage-error.js';
import type { Check } from '../../../checks/check.js';
import type { Material } from '../../../checks/prepare.js';
import { Ids } from '../../../session/ids.js';
import type { Level } from '../../../spec/types.js';
import type { Target } from '../../../transport/target.js';
import type { Finding } from '../blame/failure.js';
import { Skipped } from '../cases/violation.js';
import { Concurrency } from '../conversation/concurrency.js';
import type { Attempt } from '../conversation/play-case.js';
import { Lines } from './pool.js';
import { Probe } from './probe.js';
import { Pace } from './timing.js';

const PATIENT_TIMEOUTS = 4;

export interface ExamSettings {
  readonly seed: number;
  /** Random cases a property, where the user has chosen. */
  readonly runs?: number | undefined;
  readonly timeoutMs: number;
  readonly concurrency?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** One run against one server: what all its checks share, and what they have learned so far. */
export class Exam {
  readonly lines = new Lines(this);
  readonly concurrency = new Concurrency(this);
  readonly pace = new Pace();
  readonly ids: Ids;
  probe: Probe;
  /** False once the server has shown that it sends no greeting. */
  greets = true;

  /** Requirements that have been reported as broken, and how. */
  readonly broken = new Set<string>();
  readonly signatures = new Set<string>();
  /** The first requirements of the checks that have passed. */
  readonly passed = new Set<string>();
  /** Requirements that checks still to come are about. */
  upcoming: ReadonlySet<string> = new Set();
  /** Wrong replies seen only while pipelining or on several connections, by the requirement that they break. */
  readonly sightings = new Map<string, Finding>();

  /** The last attempts that sent anything: the suspects, if the server turns out to be dead. */
  recent: Attempt[] = [];
  /** Failures that did not repeat. */
  strikes = 0;
  /** Waits that took the whole timeout, and the failures that were confirmed by one. */
  timeouts = 0;
  confirmedTimeouts = 0;
  /** The server has once answered on no connection for a long time. */
  hasHung = false;
  /** A broken MUST has been reported. */
  hasFailed = false;
  restarts = 0;
  /** The time a reply at which random cases were last cut short. */
  slowLatencyMs: number | undefined;
  /** The server is gone for good. */
  dead = false;

  readonly exchanges = new Map<string, number>();
  readonly shared = new Map<unknown, unknown>();
  #requests = 0;
  #shortTimeoutMs: number | undefined;

  constructor(
    readonly material: Material,
    readonly target: Target,
    readonly settings: ExamSettings,
  ) {
    const [operation] = material.repeatable;
    if (operation === undefined) {
      throw new UsageError(
        `The protocol ${material.protocol.id} needs an operation that has a "reply" and may be generated: the kit sends it to see that a server still serves.`,
      );
    }
    this.ids = new Ids(material);
    this.probe = new Probe(material, operation);
  }

  get signal(): AbortSignal | undefined {
    return this.settings.signal;
  }

  /** A server that has failed already, and keeps the run waiting again and again, gets less time for each reply. */
  get timeoutMs(): number {
    const { timeoutMs } = this.settings;
    if (!this.hasFailed || this.timeouts < PATIENT_TIMEOUTS) return timeoutMs;
    this.#shortTimeoutMs ??= Math.min(timeoutMs, Math.round(timeoutMs / 4 + 8 * this.pace.latencyMs));
    return this.#shortTimeoutMs;
  }

  /** The timeout, if it has been cut. */
  get shortTimeoutMs(): number | undefined {
    return this.#shortTimeoutMs === this.settings.timeoutMs ? undefined : this.#shortTimeoutMs;
  }

  /** Whether a connection is good for more than one request. */
  get keepsConnections(): boolean {
    return this.applies('COM-KEEP-OPEN') && !this.broken.has('COM-KEEP-OPEN') && !this.#strays;
  }

  get #strays(): boolean {
    return this.broken.has('COM-NO-EXTRA');
  }

  /** What is left of a protocol's budget of requests. A connection that brings half a request counts too. */
  get requestsLeft(): number {
    const budget = this.settings.runs === undefined ? this.material.manifest.budget?.requests : undefined;
    return (budget ?? Number.POSITIVE_INFINITY) - Math.max(this.#requests, this.lines.opened - 1);
  }

  applies(requirement: string): boolean {
    return this.material.protocol.requirements.has(requirement);
  }

  levelOf(requirement: string): Level {
    return this.material.protocol.requirements.get(requirement)?.level ?? 'MUST';
  }

  spend(check: Check, requests: number): void {
    if (requests > this.requestsLeft) {
      throw new Skipped(
        `The run has used its ${this.material.manifest.budget?.requests} requests. --runs lifts this limit.`,
      );
    }
    this.#requests += requests;
    this.exchanges.set(check.id, (this.exchanges.get(check.id) ?? 0) + requests);
  }

  sleep(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.signal });
  }
}
