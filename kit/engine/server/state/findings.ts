import { firstResult, getOrAdd, showValue, withValueAt } from '../../../base/index.js';
import type { Check, PreparedProtocol } from '../../../checks/types.js';
import { cannotBeJudged } from '../../../result/unjudged.js';
import { COMMON } from '../../../spec/requirements.js';
import type { Finding, Sighting } from '../cases/attempt.js';
import type { ViolationFacts } from '../cases/violation.js';
import { type Defect, defectLike, withFinding } from './defects.js';

/** What a check has come to so far. */
export interface CheckRecord {
  readonly check: Check;
  status?: 'pass' | 'skip';
  reason?: string;
  /** Why some of its cases got no verdict. */
  unjudged?: string;
  /** The worst first. */
  defects: Defect[];
  durationMs: number;
}

/** What the checks of a run have found. */
export class Findings {
  readonly #records = new Map<string, CheckRecord>();
  readonly #broken = new Set<string>();
  readonly #signatures = new Set<string>();
  readonly #failedRequests = new Set<string>();
  readonly #passed = new Set<string>();
  /** Wrong replies that were seen only in a batch, by the requirement that they break. */
  readonly #inReserve = new Map<string, Finding>();
  #upcoming: ReadonlySet<string> = new Set();
  #hasFailed = false;

  constructor(
    readonly prepared: PreparedProtocol,
    readonly checks: readonly Check[],
  ) {
    for (const check of checks) this.#recordOf(check);
  }

  get records(): Readonly<CheckRecord>[] {
    return [...this.#records.values()];
  }

  /** A broken MUST has been reported. */
  get hasFailed(): boolean {
    return this.#hasFailed;
  }

  get failedChecks(): number {
    return this.records.filter(({ defects }) => defects.some(({ finding }) => this.#isMust(finding))).length;
  }

  defectsOf(check: Check): readonly Defect[] {
    return this.#recordOf(check).defects;
  }

  isBroken(requirement: string): boolean {
    return this.#broken.has(requirement);
  }

  /** Whether a check whose first requirement this is has passed. */
  hasPassed(requirement: string): boolean {
    return this.#passed.has(requirement);
  }

  /** Whether there are such checks, and all of them have passed. */
  haveAllPassed(requirement: string): boolean {
    const about = this.records.filter(({ check }) => check.requirements[0] === requirement);
    return about.length > 0 && about.every(({ status, defects }) => status === 'pass' && defects.length === 0);
  }

  /** Whether a defect with this signature has been reported. */
  isReported(signature: string): boolean {
    return this.#signatures.has(signature);
  }

  /** Whether its check has reported this defect already. */
  knows(sighting: Sighting): boolean {
    return defectLike(this.defectsOf(sighting.attempt.check), sighting, this.prepared) !== undefined;
  }

  /** Whether this very request has been answered wrongly when it was sent plainly. */
  hasFailedOn(request: unknown): boolean {
    return this.#failedRequests.size > 0 && this.#failedRequests.has(this.#keyOf(request));
  }

  noteFailedRequest({ outcome, control }: ViolationFacts): void {
    if (outcome?.sent && !control) this.#failedRequests.add(this.#keyOf(outcome.sent.request));
  }

  /** Whether a check that is still to come is about the requirement. */
  isUpcoming(requirement: string): boolean {
    return this.#upcoming.has(requirement);
  }

  expect(upcoming: readonly Check[]): void {
    this.#upcoming = new Set(upcoming.flatMap(({ requirements }) => requirements));
  }

  took(check: Check, durationMs: number): void {
    this.#recordOf(check).durationMs += durationMs;
  }

  /** It overrules a skip: a check's edges may all have been out of reach, and its random cases not. */
  pass(check: Check): void {
    const record = this.#recordOf(check);
    record.status = 'pass';
    if (record.defects.length === 0) this.#passed.add(check.requirements[0] ?? '');
  }

  skip(check: Check, reason: string): void {
    const record = this.#recordOf(check);
    if (!record.status) Object.assign(record, { status: 'skip', reason });
  }

  leaveUnjudged(check: Check, why: string): void {
    this.#recordOf(check).unjudged ??= why;
  }

  /** Returns whether the defect is new to the check. */
  report(finding: Finding, check: Check = finding.attempt.check): boolean {
    const { requirement, signature, down, control } = finding.facts;
    this.#broken.add(requirement);
    this.#hasFailed ||= this.#isMust(finding);
    if (!control) this.#signatures.add(signature);
    if (down) this.leaveUnjudged(check, 'The server stopped serving in this check.');
    const record = this.#recordOf(check);
    const { length } = record.defects;
    record.defects = withFinding(record.defects, finding, this.prepared);
    return record.defects.length > length;
  }

  /** Keeps a finding in case no check finds its requirement broken. */
  reserve(finding: Finding): void {
    this.#inReserve.set(finding.facts.requirement, finding);
  }

  /** At the end of a run, so that no check passes whose own requirement was seen broken on the way. */
  settle(): void {
    const ownerOf = (requirement: string): Check | undefined =>
      this.checks.find(({ requirements }) => requirements[0] === requirement);
    for (const [requirement, finding] of this.#inReserve) {
      if (!this.isBroken(requirement)) this.report(finding, ownerOf(requirement));
    }
    for (const record of this.#records.values()) {
      this.#withdraw(record, (defect) => this.#otherCauseOf(defect, record));
      for (const defect of record.defects.slice(1)) {
        const { requirement } = defect.finding.facts;
        const owner = ownerOf(requirement);
        const isShown = this.records.some(({ defects }) => defects[0]?.finding.facts.requirement === requirement);
        if (isShown || this.#isMust(defect.finding) || !owner || this.defectsOf(owner).length > 0) continue;
        record.defects = record.defects.filter((other) => other !== defect);
        this.#recordOf(owner).defects = [defect];
      }
    }
  }

  /** The broken requirement that a defect is only an effect of, and that another check reports. */
  #otherCauseOf({ finding }: Defect, own: CheckRecord): string | undefined {
    const { attempt, facts } = finding;
    const isCrowded = (attempt.connections ?? 0) > 1 && !facts.down && facts.requirement !== COMMON.isolated;
    if (isCrowded && this.isBroken(COMMON.isolated)) return COMMON.isolated;
    // Whether a random case meets what another check's edges show depends on the seed.
    if (attempt.testCase.runs === 0) return undefined;
    const shown = this.records.flatMap((other) => (other === own ? [] : other.defects.filter(({ edges }) => edges[0])));
    return defectLike(shown, finding, this.prepared) && facts.requirement;
  }

  #withdraw(record: CheckRecord, causeOf: (defect: Defect) => string | undefined): void {
    const cause = firstResult(record.defects, causeOf);
    if (cause === undefined) return;
    record.defects = record.defects.filter((defect) => causeOf(defect) === undefined);
    record.unjudged = cannotBeJudged(cause);
    if (record.defects.length === 0) Object.assign(record, { status: 'skip', reason: record.unjudged });
  }

  #keyOf(request: unknown): string {
    const ids = this.prepared.idsOf(request);
    return showValue(ids ? withValueAt(request, ids.request, null) : request);
  }

  #isMust({ facts }: Finding): boolean {
    return this.prepared.isMust(facts.requirement);
  }

  #recordOf(check: Check): CheckRecord {
    return getOrAdd(this.#records, check.id, (): CheckRecord => ({ check, defects: [], durationMs: 0 }));
  }
}
