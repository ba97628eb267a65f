import { type Attempt, type BatchFailure, hasPassed } from '../cases/attempt.js';
import type { CaseQueue, TestCase } from '../cases/case-queue.js';
import { STAGGER_MS } from '../conversation/concurrency.js';
import { playCase } from '../conversation/play-case.js';
import { MOST_PARALLEL } from '../state/capabilities.js';
import type { RunContext } from '../state/context.js';
import { type CheckTurn, type Round, type Strategy, spareConnections } from './strategy.js';

/** From this latency on, several connections are worth the doubt about which input killed a server. */
const WORTH_IT_FROM_MS = 60;

/** On a slow server, the cases of a check and of its companions are spread over several connections. */
export class Parallel implements Strategy {
  constructor(readonly run: RunContext) {}

  async play({ queue, options, companions }: CheckTurn): Promise<Round | undefined> {
    const { capabilities, timing, prepared } = this.run;
    const { check } = queue;
    // Where there are states, most cases take a connection of their own.
    const caseMs = timing.latencyMs + (prepared.machine ? timing.openingMs : 0);
    if (caseMs < WORTH_IT_FROM_MS || !capabilities.takesBatchesOf(queue) || !queue.hasFreshCases) return undefined;
    if (options.avoided?.size) return undefined;
    const workers = await spareConnections(this.run, capabilities.mostParallel, { ...check, exclusive: false });
    // An exclusive case may hold several connections, so these go along only where there are many.
    const fits = (each: CaseQueue): boolean => !each.check.exclusive || workers === MOST_PARALLEL;
    return workers > 1 && fits(queue) ? this.#spread([queue, ...companions().filter(fits)], workers) : undefined;
  }

  async #spread(queues: CaseQueue[], workers: number): Promise<Round> {
    const { run } = this;
    const { idleCount } = run.pool;
    const [own] = queues;
    const tooEarly: [CaseQueue, TestCase][] = [];
    const suspects: Attempt[] = [];
    let batchFailure: BatchFailure | undefined;
    const work = async (worker: number): Promise<void> => {
      if (worker >= idleCount) await run.sleep(STAGGER_MS * (worker - idleCount));
      for (let [queue] = queues; queue; [queue] = queues) {
        const testCase = queue.hasReturnedCases ? undefined : queue.next();
        if (!testCase) {
          queues.shift();
          continue;
        }
        const attempt = await playCase(run, queue.check, testCase);
        if (hasPassed(attempt)) {
          // By its own turn, the check that it has left a warning to may be over, and have found nothing.
          if (attempt.log.lookedPast && queue !== own) tooEarly.push([queue, testCase]);
          else queue.countPassed();
          continue;
        }
        queue.giveBack([testCase]);
        if (attempt.violation) batchFailure ??= { way: 'parallel', queue, attempt };
        if (attempt.violation?.facts.outcome?.kind === 'reply' || attempt.skipped || attempt.discarded) continue;
        // The server may be dead, and every further input would be one more suspect.
        queues.length = 0;
        if (attempt.log.hasActed) suspects.push(attempt);
      }
    };
    const ends = await Promise.allSettled(Array.from({ length: workers }, (_, worker) => work(worker)));
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
    for (const [queue, testCase] of tooEarly) queue.putBack(testCase);
    return { suspects, batchFailure };
  }
}
