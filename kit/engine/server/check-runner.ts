import { blameBatch } from './blame/batch.js';
import { Investigator } from './blame/investigate.js';
import type { BatchFailure } from './cases/attempt.js';
import type { CaseQueue } from './cases/case-queue.js';
import { Excused } from './cases/violation.js';
import type { RunContext } from './state/context.js';
import type { CheckTurn, Deferral, Round, Strategy } from './strategies/strategy.js';

/** A check stops when this much has gone into cases that another check's defect keeps it from judging. */
const EXCUSED_MS = 1000;

/** Has a check's cases played by the first strategy that suits, and judges what comes of them. */
export class CheckRunner {
  readonly #investigator: Investigator;
  /** Kept until the cases that did not pass in a batch have been played alone. */
  readonly #batchFailures = new Map<CaseQueue, BatchFailure>();

  constructor(
    readonly run: RunContext,
    readonly strategies: readonly Strategy[],
  ) {
    this.#investigator = new Investigator(run);
  }

  /** Goes on until a case breaks a MUST, none is left, or a strategy puts the rest off. */
  async take(turn: Omit<CheckTurn, 'muted'>): Promise<Deferral | undefined> {
    const { clock, findings, health, pool, prepared } = this.run;
    const { queue } = turn;
    const { check } = queue;
    const { withoutCases = 'It has no case to send to this server.' } = check.property;
    const muted = new Set<string>();
    let round: Round | undefined;
    let unjudged: Error | undefined;
    let excusedMs = 0;
    let hasRetried = false;
    if (check.exclusive) pool.leaveIdle(1);
    while (excusedMs < EXCUSED_MS) {
      const began = clock.now();
      round = await this.#play({ ...turn, muted });
      if (!round || round.deferral) break;
      const { attempt } = round;
      if (!attempt) continue;
      if (attempt.skipped) {
        unjudged = attempt.skipped;
        break;
      }
      const conclusion = await this.#investigator.conclude(attempt);
      if (!conclusion) {
        queue.countPassed();
        continue;
      }
      // It has failed alone too, so no batch was to blame.
      this.#batchFailures.delete(queue);
      if (conclusion instanceof Excused) {
        unjudged = conclusion;
        excusedMs += clock.now() - began;
        continue;
      }
      findings.report(conclusion);
      if (health.dead) return undefined;
      if (conclusion.attempt.check.id !== check.id && !hasRetried) {
        // An earlier check had killed the server, so this case has not had its turn.
        hasRetried = true;
        queue.giveBack([attempt.testCase]);
        continue;
      }
      const { requirement, outcome } = conclusion.facts;
      const mayHideAMust = outcome?.kind !== 'timeout' && check.requirements.some((id) => prepared.isMust(id));
      if (prepared.isMust(requirement) || !mayHideAMust || muted.has(requirement)) break;
      muted.add(requirement);
    }
    if (queue.passed > 0) findings.pass(check);
    else if (unjudged || !round?.deferral) findings.skip(check, unjudged?.message ?? withoutCases);
    return round?.deferral;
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
