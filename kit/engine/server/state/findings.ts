import { getOrAdd, showValue, withValueAt } from '../../../base/index.js';
import type { Check, PreparedProtocol } from '../../../checks/types.js';
import { COMMON } from '../../../spec/requirements.js';
import { cannotBeJudged } from '../../explain.js';
import type { Finding, Sighting } from '../cases/attempt.js';
import { type DefectName, nameOf, showName } from '../cases/defect.js';
import type { ViolationFacts } from '../cases/violation.js';

/** Failures of one check that differ only in their input. */
export interface Defect {
  readonly name: DefectName;
  /** The first of them, which has been confirmed and shrunk. */
  readonly finding: Finding;
  /** The edge cases among them. */
  readonly edges: Sighting[];
}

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
    return this.#defectLike(sighting, sighting.attempt.check) !== undefined;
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
    // Shrinking stops at a time limit, so an edge is named as it stands. A random case is nearer its cause when shrunk.
    const first = finding.unshrunk ?? finding;
    const isEdge = first.attempt.testCase.runs === 0 && !finding.unrepeated;
    const named = isEdge ? first : finding;
    const known = this.#defectLike(named, check);
    const defect = known ?? { name: nameOf(named, this.prepared), finding, edges: [] };
    if (isEdge) defect.edges.push(first);
    if (!known) this.#add(defect, check);
    return !known;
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
      if (this.isBroken(COMMON.isolated)) this.#withdrawCrowded(record);
      for (const defect of record.defects.slice(1)) {
        const { requirement } = defect.finding.facts;
        const owner = ownerOf(requirement);
        const isShown = this.records.some(({ defects }) => defects[0]?.finding.facts.requirement === requirement);
        if (isShown || this.#isMust(defect.finding) || !owner || this.defectsOf(owner).length > 0) continue;
        record.defects = record.defects.filter((other) => other !== defect);
        this.#add(defect, owner);
      }
    }
  }

  /** What failed on several connections, before it was known that the server mixes them up, proves nothing else. */
  #withdrawCrowded(record: CheckRecord): void {
    const stands = ({ finding: { attempt, facts } }: Defect): boolean =>
      facts.down === true || facts.requirement === COMMON.isolated || (attempt.connections ?? 0) < 2;
    if (record.defects.every(stands)) return;
    record.defects = record.defects.filter(stands);
    record.unjudged = cannotBeJudged(COMMON.isolated);
    if (record.defects.length === 0) Object.assign(record, { status: 'skip', reason: record.unjudged });
  }

  /** Which member a random case meets a defect at depends on the seed, so that does not make it another. */
  #defectLike(seen: Finding, check: Check): Defect | undefined {
    const { defects } = this.#recordOf(check);
    if (defects.length === 0) return undefined;
    const own = nameOf(seen, this.prepared);
    const isAlike = (name: DefectName): boolean =>
      seen.attempt.testCase.runs > 0
        ? name.operation === own.operation && name.symptom === own.symptom
        : showName(name) === showName(own);
    return defects.find(({ name, finding }) => finding.facts.requirement === seen.facts.requirement && isAlike(name));
  }

  /** A crash outranks whatever else its check found, and a MUST outranks a SHOULD. */
  #add(defect: Defect, check: Check): void {
    const rank = ({ finding }: Defect): number => (finding.facts.down ? 0 : this.#isMust(finding) ? 1 : 2);
    const { defects } = this.#recordOf(check);
    defects.push(defect);
    defects.sort((left, right) => rank(left) - rank(right));
  }

  #keyOf(request: unknown): string {
    const { ids } = this.prepared.manifest;
    return showValue(ids ? withValueAt(request, ids.request, null) : request);
  }

  #isMust({ facts }: Finding): boolean {
    return this.prepared.isMust(facts.requirement);
  }

  #recordOf(check: Check): CheckRecord {
    return getOrAdd(this.#records, check.id, (): CheckRecord => ({ check, defects: [], durationMs: 0 }));
  }
}
