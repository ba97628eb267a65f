import type { Check } from '../../checks/check.js';
import type { CheckResult, Status } from '../../result/result.js';
import { type Finding, toFailure } from './blame/failure.js';
import type { Exam } from './state/context.js';

interface Score {
  readonly check: Check;
  status: Status;
  message?: string;
  finding?: Finding;
  durationMs: number;
}

/** What each check of a run has come to so far. A check is `not-run` until it is told otherwise. */
export class Scoreboard {
  readonly #scores = new Map<string, Score>();

  constructor(
    readonly exam: Exam,
    checks: readonly Check[],
    readonly reproduce: (finding: Finding) => string,
  ) {
    for (const check of checks) this.#scoreOf(check);
  }

  get failed(): number {
    return [...this.#scores.values()].filter(({ status }) => status === 'fail').length;
  }

  statusOf(check: Check): Status {
    return this.#scoreOf(check).status;
  }

  took(check: Check, durationMs: number): void {
    this.#scoreOf(check).durationMs += durationMs;
  }

  pass(check: Check): void {
    // Its edges may all have been out of reach, and its random cases not.
    if (this.statusOf(check) === 'skip') this.#scoreOf(check).status = 'not-run';
    this.#settle(check, 'pass');
    if (this.statusOf(check) === 'pass') this.exam.passed.add(check.requirements[0] ?? '');
  }

  skip(check: Check, reason: string): void {
    this.#settle(check, 'skip', reason);
  }

  /** A crash outranks whatever else its check found, and a MUST outranks a SHOULD. */
  report(finding: Finding, check: Check = finding.attempt.check): void {
    const { requirement, signature, down, control } = finding.facts;
    const status = this.exam.levelOf(requirement) === 'MUST' ? 'fail' : 'warn';
    this.exam.broken.add(requirement);
    this.exam.hasFailed ||= status === 'fail';
    if (!control) this.exam.signatures.add(signature);
    const score = this.#scoreOf(check);
    if (down || !score.finding || (score.status === 'warn' && status === 'fail'))
      Object.assign(score, { status, finding });
  }

  results(notRun: string): CheckResult[] {
    return [...this.#scores.values()].map(({ check, status, message, finding, durationMs }): CheckResult => {
      const failure = finding && toFailure(this.exam, finding);
      const requirements = [...new Set([...(failure ? [failure.requirement] : []), ...check.requirements])];
      const levels = requirements.slice(0, failure ? 1 : undefined).map((id) => this.exam.levelOf(id));
      const said = failure
        ? `${failure.requirement}: expected ${failure.expected}, but got: ${failure.actual}`
        : message;
      return {
        id: check.id,
        requirements,
        level: levels.includes('MUST') ? 'MUST' : 'SHOULD',
        status,
        exchanges: this.exam.exchanges.get(check.id) ?? 0,
        durationMs: Math.round(durationMs),
        ...(status !== 'pass' && { message: said?.replaceAll('\n', '; ') ?? notRun }),
        ...(finding && { reproduce: this.reproduce(finding), failure }),
      };
    });
  }

  #settle(check: Check, status: Status, message?: string): void {
    const score = this.#scoreOf(check);
    if (score.status === 'not-run') Object.assign(score, { status, message });
  }

  #scoreOf(check: Check): Score {
    const score = this.#scores.get(check.id) ?? { check, status: 'not-run', durationMs: 0 };
    this.#scores.set(check.id, score);
    return score;
  }
}
