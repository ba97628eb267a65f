import { count, UsageError } from '../../base/index.js';
import { isOwn } from '../../checks/all.js';
import { cannotBeJudged } from '../../result/unjudged.js';
import type { Investigator } from './blame/investigate.js';
import { Pursuit } from './blame/pursuit.js';
import type { Attempt, Finding } from './cases/attempt.js';
import type { CaseQueue, TestCase } from './cases/case-queue.js';
import { Excused, OverBudget, type Skipped } from './cases/violation.js';
import type { RunContext } from './state/context.js';

/** Turns what became of one check's cases into its findings and its status. */
export class CheckTally {
  readonly pursuit: Pursuit;
  /** Cases that were played again because an earlier check had killed the server. */
  readonly #retried = new Set<TestCase>();
  #excused: Excused | undefined;
  #skipped: { readonly cause: Skipped; readonly isEdge: boolean } | undefined;

  constructor(
    readonly run: RunContext,
    readonly queue: CaseQueue,
    readonly investigator: Investigator,
  ) {
    this.pursuit = new Pursuit(run, queue.check);
  }

  get goesOn(): boolean {
    return !this.#skipped && !this.pursuit.whyStop;
  }

  /** Reports all that a case which was played alone shows. Returns whether the server is at fault. */
  async judge(attempt: Attempt, beganAt: number): Promise<boolean> {
    const { queue, run } = this;
    const { testCase, log, violation, discarded, skipped } = attempt;
    if (discarded) queue.discard(testCase);
    if (skipped) this.#skip(skipped, testCase);
    if (discarded || skipped) return false;
    const conclusion = await this.investigator.conclude(attempt);
    if (conclusion && violation && !log.warnings.includes(violation)) run.findings.noteFailedRequest(violation.facts);
    if (!conclusion) queue.countPassed();
    else if (conclusion instanceof Excused) {
      this.#excused = conclusion;
      this.pursuit.excused(attempt, conclusion.requirement, run.clock.now() - beganAt);
    } else if (conclusion instanceof Error) this.#skip(conclusion, testCase);
    else {
      this.#report(conclusion, attempt, run.clock.now() - beganAt);
      if (conclusion.facts.down) return true;
    }
    await this.#reportWarnings(attempt);
    return conclusion !== undefined;
  }

  /** Gives the check its status. One that is put off may still get cases that can be judged. */
  close(isPutOff: boolean): void {
    const { findings, health, prepared } = this.run;
    const { check, passed } = this.queue;
    const hasVerdict = passed > 0 || findings.defectsOf(check).length > 0;
    const overBudget = this.#skipped?.cause instanceof OverBudget ? this.#skipped.cause : undefined;
    if (overBudget && !hasVerdict && !findings.hasFailed && isOwn(check, prepared.suite)) {
      throw new UsageError(`The check ${check.id} could not run. ${overBudget.message}`);
    }
    const unjudged = hasVerdict ? this.#whyIncomplete() : (this.#excused ?? overBudget)?.message;
    if (unjudged) findings.leaveUnjudged(check, unjudged);
    if (health.dead) return;
    const obstacle = this.#skipped?.cause.message ?? this.#excused?.message;
    if (hasVerdict) findings.pass(check);
    else if (obstacle || !isPutOff) findings.skip(check, obstacle ?? this.#whyNoCase());
  }

  #skip(cause: Skipped, { runs }: TestCase): void {
    this.#skipped = { cause, isEdge: runs === 0 };
  }

  #report(finding: Finding, { check, testCase, log, violation }: Attempt, tookMs: number): void {
    const { findings } = this.run;
    const isNew = findings.report(finding);
    if (finding.attempt.check.id === check.id) {
      this.pursuit.found(finding, isNew, tookMs);
      const hasEndedEarly = testCase.edges?.length === 1 && violation && !log.warnings.includes(violation);
      if (hasEndedEarly && check.requirements.length > 1)
        findings.leaveUnjudged(check, 'Its conversation ended at the failure.');
    } else if (this.#retried.has(testCase)) {
      findings.leaveUnjudged(check, 'The server stopped serving before one of its cases.');
    } else {
      this.#retried.add(testCase);
      this.queue.giveBack([testCase]);
    }
  }

  /** The SHOULDs that the conversation broke on its way. */
  async #reportWarnings(attempt: Attempt): Promise<void> {
    for (const violation of attempt.log.warnings.filter((each) => each !== attempt.violation)) {
      const options = { ...attempt.options, focus: violation.facts.requirement };
      const conclusion = await this.investigator.conclude({ ...attempt, options, violation, unadmitted: false });
      if (conclusion && !(conclusion instanceof Error)) this.run.findings.report(conclusion);
    }
  }

  /** To have made fewer random cases, as when a budget is used up, leaves nothing unjudged. */
  #whyIncomplete(): string | undefined {
    if (this.#excused) return cannotBeJudged(this.#excused.requirement, 'Some of its cases');
    if (this.#skipped?.isEdge) return this.#skipped.cause.message;
    return this.queue.finished ? undefined : this.pursuit.whyStop;
  }

  #whyNoCase(): string {
    const { check, discarded } = this.queue;
    if (discarded === 0) return check.property.withoutCases ?? 'It has no case to send to this server.';
    throw new UsageError(
      `The check ${check.id} tested nothing: all ${count(discarded, 'random case')} were turned down by fc.pre, or ran no command.`,
    );
  }
}
