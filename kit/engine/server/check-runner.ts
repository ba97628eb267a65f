import { count, getOrAdd, UsageError } from '../../base/index.js';
import { cannotBeJudged } from '../explain.js';
import { blameBatch } from './blame/batch.js';
import { type Conclusion, Investigator } from './blame/investigate.js';
import { Pursuit } from './blame/pursuit.js';
import type { Attempt, BatchFailure } from './cases/attempt.js';
import type { CaseQueue } from './cases/case-queue.js';
import { Excused, type Skipped } from './cases/violation.js';
import type { RunContext } from './state/context.js';
import type { CheckTurn, Deferral, Round, Strategy } from './strategies/strategy.js';

/** Has a check's cases played by the first strategy that suits, and judges what comes of them. */
export class CheckRunner {
  readonly #investigator: Investigator;
  readonly #pursuits = new Map<CaseQueue, Pursuit>();
  /** Kept until the cases that did not pass in a batch have been played alone. */
  readonly #batchFailures = new Map<CaseQueue, BatchFailure>();
  /** Cases that were played again because an earlier check had killed the server. */
  readonly #retried = new WeakSet<object>();

  constructor(
    readonly run: RunContext,
    readonly strategies: readonly Strategy[],
  ) {
    this.#investigator = new Investigator(run);
  }

  /** Goes on, past any failure, until no case is left, failures cost too much, or a strategy puts the rest off. */
  async take(turn: Omit<CheckTurn, 'options'>): Promise<Deferral | undefined> {
    const { clock, findings, health, pool } = this.run;
    const { queue } = turn;
    const { check } = queue;
    const pursuit = getOrAdd(this.#pursuits, queue, () => new Pursuit(this.run, check));
    let round: Round | undefined;
    let obstacle: Excused | Skipped | undefined;
    if (check.exclusive) pool.leaveIdle(1);
    while (!health.dead && !pursuit.whyStop) {
      const began = clock.now();
      round = await this.#play({ ...turn, options: pursuit.options });
      if (!round || round.deferral) break;
      const { attempt } = round;
      if (attempt?.discarded) queue.discard(attempt.testCase);
      if (!attempt || attempt.discarded) continue;
      const conclusion = attempt.skipped ?? (await this.#judge(attempt, queue, pursuit));
      if (!(conclusion instanceof Error)) continue;
      obstacle = conclusion;
      if (!(conclusion instanceof Excused)) break;
      pursuit.excused(attempt, conclusion.requirement, clock.now() - began);
    }
    const hasVerdict = queue.passed > 0 || findings.defectsOf(check).length > 0;
    const excuse =
      hasVerdict && obstacle instanceof Excused ? cannotBeJudged(obstacle.requirement, 'Some of its cases') : undefined;
    const unjudged = excuse ?? obstacle?.message ?? (queue.finished ? undefined : pursuit.whyStop);
    // A check that does not apply leaves nothing unjudged.
    if (unjudged && (hasVerdict || obstacle instanceof Excused)) findings.leaveUnjudged(check, unjudged);
    if (health.dead) return undefined;
    if (queue.passed > 0) findings.pass(check);
    else if (obstacle || !round?.deferral) findings.skip(check, obstacle?.message ?? whyNoCase(queue, hasVerdict));
    return round?.deferral;
  }

  /** Reports all that the attempt shows, and returns what became of its worst violation. */
  async #judge(attempt: Attempt, queue: CaseQueue, pursuit: Pursuit): Promise<Conclusion> {
    const { findings } = this.run;
    const { check, testCase, log, violation } = attempt;
    const conclusion = await this.#investigator.conclude(attempt);
    if (!conclusion) queue.countPassed();
    // It has failed alone too, so no batch was to blame.
    else this.#batchFailures.delete(queue);
    if (conclusion && violation && !log.warnings.includes(violation)) findings.noteFailedRequest(violation.facts);
    const stands = conclusion && !(conclusion instanceof Error) ? conclusion : undefined;
    if (stands && stands.attempt.check.id !== check.id) {
      findings.report(stands);
      if (!this.#retried.has(testCase)) queue.giveBack([testCase]);
      else findings.leaveUnjudged(check, 'The server stopped serving before one of its cases.');
      this.#retried.add(testCase);
      return conclusion;
    }
    if (stands) pursuit.found(stands, findings.report(stands));
    const isCutShort = stands && violation && !log.warnings.includes(violation) && testCase.edges?.length === 1;
    if (isCutShort && check.requirements.length > 1)
      findings.leaveUnjudged(check, 'Its conversation ended at the failure.');
    for (const warning of stands?.facts.down ? [] : log.warnings.filter((each) => each !== violation)) {
      const options = { ...attempt.options, focus: warning.facts.requirement };
      const other = await this.#investigator.conclude({ ...attempt, options, violation: warning, unadmitted: false });
      if (other && !(other instanceof Error)) findings.report(other);
    }
    return conclusion;
  }

  async #play(turn: CheckTurn): Promise<Round | undefined> {
    const { settings, health, capabilities } = this.run;
    const { queue } = turn;
    settings.signal?.throwIfAborted();
    const failure = this.#batchFailures.get(queue);
    if (failure && !queue.hasReturnedCases && capabilities.takesBatchesOf(queue.check)) {
      this.#batchFailures.delete(queue);
      blameBatch(this.run, failure);
    }
    for (const strategy of this.strategies) {
      const round = await strategy.play(turn);
      if (!round) continue;
      health.played(round.suspects ?? []);
      if (round.batchFailure) this.#batchFailures.set(round.batchFailure.queue, round.batchFailure);
      return round;
    }
    return undefined;
  }
}

function whyNoCase({ check, discarded }: CaseQueue, hasVerdict: boolean): string {
  if (discarded === 0 || hasVerdict) return check.property.withoutCases ?? 'It has no case to send to this server.';
  throw new UsageError(
    `The check ${check.id} tested nothing: fc.pre turned down all ${count(discarded, 'random case')}.`,
  );
}
