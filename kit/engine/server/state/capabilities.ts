import { firstResult } from '../../../base/index.js';
import { mayOverlap } from '../../../checks/check.js';
import type { Check, PreparedProtocol } from '../../../checks/types.js';
import { cannotBeJudged } from '../../../result/unjudged.js';
import { COMMON } from '../../../spec/requirements.js';
import type { Findings } from './findings.js';

export const MOST_PARALLEL = 32;

export interface Obstacle {
  readonly reason: string;
  /** The requirement that stands in the way. Without one, the check does not apply. */
  readonly broken?: string | undefined;
}

/** What the server has shown that it can do. Scheduling asks here, and knows no requirement. */
export class Capabilities {
  /** Why each feature that the server lacks is missing. */
  readonly #lacking = new Map<string, string>();
  #greets = true;
  #pipelines: boolean | undefined;
  #takesSecondRequest: boolean | undefined;
  #hasIgnored = false;
  #mindsHurry = false;
  #mostParallel = MOST_PARALLEL;

  constructor(
    readonly prepared: PreparedProtocol,
    readonly findings: Findings,
  ) {
    for (const [name, reason] of prepared.barred) this.#lacking.set(name, reason);
  }

  /** False once the server has shown that it sends no greeting. */
  get greets(): boolean {
    return this.#greets;
  }

  /** A connection is good for more than one request. */
  get keepsConnections(): boolean {
    const { prepared, findings } = this;
    return prepared.binds(COMMON.keepOpen) && !findings.isBroken(COMMON.keepOpen) && !findings.isBroken(COMMON.noExtra);
  }

  /** It has answered twice on one connection. Undefined until that has been tried. */
  get takesSecondRequest(): boolean | undefined {
    if (!this.keepsConnections) return false;
    return this.findings.hasPassed(COMMON.keepOpen) || this.#takesSecondRequest;
  }

  /** A check has shown that a connection which stands still disturbs no other. */
  get keepsConnectionsApart(): boolean {
    return (
      this.keepsConnections &&
      this.findings.haveAllPassed(COMMON.isolated) &&
      !this.prepared.manifest.reset &&
      !this.#sharesStates
    );
  }

  /** A check has shown that it reads two messages in one write. */
  get readsJoinedMessages(): boolean {
    return this.findings.hasPassed(COMMON.joined);
  }

  /** The protocol lets a client send requests without waiting. */
  get mayPipeline(): boolean {
    return this.prepared.binds(COMMON.joined);
  }

  /**
   * Whether a follow-up has to wait a whole timeout for the answer before it. A server that ignores requests would make
   * the run pay that each time, so it gets less until that does harm.
   */
  get needsItsTurn(): boolean {
    return this.#mindsHurry || (!this.mayPipeline && !this.#hasIgnored);
  }

  /** It answers many requests in one write. Undefined until that has been tried. */
  get pipelines(): boolean | undefined {
    if (!this.mayPipeline || this.findings.isBroken(COMMON.joined)) return false;
    return this.#pipelines ?? (this.readsJoinedMessages || undefined);
  }

  /** It would fail many requests in one write for a defect that it is known to have. */
  get mixesUpIds(): boolean {
    return this.findings.isBroken(COMMON.idMatch);
  }

  /** The protocol asks that a second connection be served, so to find that it is not takes the whole timeout. */
  get owesConcurrency(): boolean {
    return this.prepared.binds(COMMON.concurrent);
  }

  /** The most connections on which to play cases at once. */
  get mostParallel(): number {
    return this.findings.isBroken(COMMON.isolated) || this.#sharesStates ? 1 : this.#mostParallel;
  }

  /** Whether cases of the check may be played in a batch, pipelined or on several connections. */
  takesBatchesOf({ check, passed }: { readonly check: Check; readonly passed: number }): boolean {
    const { findings } = this;
    // A server that misreads a split message may allocate gigabytes, so the first one goes alone.
    const readsSplit = (passed > 0 || findings.hasPassed(COMMON.split)) && !findings.isBroken(COMMON.split);
    return this.#mayOverlap(check) && (readsSplit || !check.requirements.includes(COMMON.split));
  }

  /** Whether other connections may be used while a case of the check waits. */
  mayShareWith(check: Check): boolean {
    return this.#mayOverlap(check) && this.mostParallel > 1;
  }

  /** With a reset, each case has the server to itself, as the reset has left it. */
  #mayOverlap(check: Check): boolean {
    return mayOverlap(check) && this.keepsConnections && !this.prepared.manifest.reset;
  }

  /** What one case does to its own connection may reach another's. */
  get #sharesStates(): boolean {
    const { prepared, findings } = this;
    return (
      prepared.machine !== undefined && (!prepared.binds(COMMON.stateApart) || findings.isBroken(COMMON.stateApart))
    );
  }

  offers(feature: string): boolean {
    return !this.#lacking.has(feature);
  }

  /** Why the check cannot be judged on this server, if it cannot. */
  obstacleTo({ needs = [], assumes = [] }: Check): Obstacle | undefined {
    const { barred, suite } = this.prepared;
    const unwanted = firstResult(needs, (name) => barred.get(name));
    if (unwanted !== undefined) return { reason: unwanted };
    const lacking = firstResult(needs, (name) => this.#lacking.get(name));
    if (lacking !== undefined) return { reason: lacking, broken: suite.featuresRequiredBy };
    const broken = assumes.find((requirement) => this.findings.isBroken(requirement));
    return broken === undefined ? undefined : { reason: cannotBeJudged(broken), broken };
  }

  foundNoGreeting(): void {
    this.#greets = false;
  }

  foundLacking(feature: string, reason: string): void {
    this.#lacking.set(feature, reason);
  }

  foundSecondRequest(isAnswered: boolean): void {
    this.#takesSecondRequest = isAnswered;
  }

  foundIgnoring(): void {
    this.#hasIgnored = true;
  }

  foundMindingHurry(): void {
    this.#mindsHurry = true;
  }

  foundPipelining(works: boolean): void {
    this.#pipelines = works;
  }

  foundTooParallel(): void {
    this.#mostParallel = this.#mostParallel > 4 ? 4 : 1;
  }
}
