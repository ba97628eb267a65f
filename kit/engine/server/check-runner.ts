import { getOrAdd } from '../../base/index.js';
import { blameBatch } from './blame/batch.js';
import { Investigator } from './blame/investigate.js';
import type { BatchFailure } from './cases/attempt.js';
import type { CaseQueue } from './cases/case-queue.js';
import { CheckTally } from './check-tally.js';
import type { RunContext } from './state/context.js';
import type { CheckTurn, Deferral, Round, Strategy } from './strategies/strategy.js';

/** Has a check's cases played by the first strategy that suits, and judged. */
export class CheckRunner {
  readonly #investigator: Investigator;
  readonly #tallies = new Map<CaseQueue, CheckTally>();
  /** Kept until the cases that did not pass in a batch have been played alone. */
  readonly #batchFailures = new Map<CaseQueue, BatchFailure>();

  constructor(
    readonly run: RunContext,
    readonly strategies: readonly Strategy[],
  ) {
    this.#investigator = new Investigator(run);
  }

  /** Goes on, past any failure, until no case is left, failures cost too much, or a strategy puts the rest off. */
  async take(turn: Omit<CheckTurn, 'options'>): Promise<Deferral | undefined> {
    const { clock, health, pool } = this.run;
    const { queue } = turn;
    const tally = getOrAdd(this.#tallies, queue, () => new CheckTally(this.run, queue, this.#investigator));
    let deferral: Deferral | undefined;
    if (queue.check.exclusive) pool.leaveIdle(1);
    while (!health.dead && !deferral && tally.goesOn) {
      const began = clock.now();
      const round = await this.#play({ ...turn, options: tally.pursuit.options });
      if (!round) break;
      deferral = round.deferral;
      const hasFailed = round.attempt && (await tally.judge(round.attempt, began));
      // It has failed alone too, so no batch was to blame.
      if (hasFailed) this.#batchFailures.delete(queue);
    }
    tally.close(deferral !== undefined);
    if (!deferral) this.#tallies.delete(queue);
    return deferral;
  }

  async #play(turn: CheckTurn): Promise<Round | undefined> {
    const { settings, health, capabilities } = this.run;
    const { queue } = turn;
    settings.signal?.throwIfAborted();
    const failure = this.#batchFailures.get(queue);
    if (failure && !queue.hasReturnedCases && capabilities.takesBatchesOf(queue)) {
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
