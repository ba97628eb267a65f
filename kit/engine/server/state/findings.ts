import { getOrAdd } from '../../../base/index.js';
import type { Check, PreparedProtocol } from '../../../checks/types.js';
import type { Finding } from '../cases/attempt.js';

/** What a check has come to so far. */
export interface CheckRecord {
  readonly check: Check;
  status?: 'pass' | 'skip';
  reason?: string;
  finding?: Finding;
  durationMs: number;
}

/** What the checks of a run have found. */
export class Findings {
  readonly #records = new Map<string, CheckRecord>();
  readonly #broken = new Set<string>();
  readonly #signatures = new Set<string>();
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
    return this.records.filter(({ finding }) => this.#isMust(finding)).length;
  }

  isBroken(requirement: string): boolean {
    return this.#broken.has(requirement);
  }

  /** Whether a check whose first requirement this is has passed. */
  hasPassed(requirement: string): boolean {
    return this.#passed.has(requirement);
  }

  /** Whether a defect with this signature has been reported. */
  isReported(signature: string): boolean {
    return this.#signatures.has(signature);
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
    if (!record.finding) this.#passed.add(check.requirements[0] ?? '');
  }

  skip(check: Check, reason: string): void {
    const record = this.#recordOf(check);
    if (!record.status) Object.assign(record, { status: 'skip', reason });
  }

  /** A crash outranks whatever else its check found, and a MUST outranks a SHOULD. */
  report(finding: Finding, check: Check = finding.attempt.check): void {
    const { requirement, signature, down, control } = finding.facts;
    const record = this.#recordOf(check);
    this.#broken.add(requirement);
    this.#hasFailed ||= this.#isMust(finding);
    if (!control) this.#signatures.add(signature);
    if (down || !record.finding || (this.#isMust(finding) && !this.#isMust(record.finding))) record.finding = finding;
  }

  /** Keeps a finding in case no check finds its requirement broken. */
  reserve(finding: Finding): void {
    this.#inReserve.set(finding.facts.requirement, finding);
  }

  reportReserved(): void {
    for (const [requirement, finding] of this.#inReserve) {
      const owner = this.checks.find(({ requirements }) => requirements[0] === requirement);
      if (!this.isBroken(requirement)) this.report(finding, owner);
    }
  }

  #isMust(finding: Finding | undefined): boolean {
    return finding !== undefined && this.prepared.isMust(finding.facts.requirement);
  }

  #recordOf(check: Check): CheckRecord {
    return getOrAdd(this.#records, check.id, (): CheckRecord => ({ check, durationMs: 0 }));
  }
}
