import { setImmediate as nextTurn } from 'node:timers/promises';
import { forAll } from '../../../checks/check.js';
import { pipeliningTrial } from '../../../checks/common/joined.js';
import type { Check } from '../../../checks/types.js';
import { type CaseQueue, NO_INPUT, type TestCase } from '../cases/case-queue.js';
import { describeSent } from '../cases/journal.js';
import { playCase } from '../conversation/play-case.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from './strategy.js';

/** Below both of these, it is not worth a trial to find out whether a server pipelines. */
const PIPELINE_FROM_MS = 5;
const PIPELINE_FROM_RUNS = 300;
const USUAL_IN_ONE_WRITE = 40;
const MOST_IN_ONE_WRITE = 256;
/** A batch should take about this long, so that its replies are never late. */
const BATCH_MS = 1000;

/** Cases that are one request each go many to a write. */
export class Pipelined implements Strategy {
  constructor(readonly run: RunContext) {}

  async play({ queue, options }: CheckTurn): Promise<Round | undefined> {
    const { capabilities, timing } = this.run;
    const { check } = queue;
    const suits = check.property.request && !check.exclusive && capabilities.takesBatchesOf(queue);
    if (this.run.prepared.manifest.perConnection?.requests || capabilities.mixesUpIds) return undefined;
    if (!suits || options.avoided?.size || !queue.hasFreshCases || capabilities.pipelines === false) return undefined;
    if (capabilities.pipelines) return this.#batches(queue);
    const isWorthIt = timing.latencyMs >= PIPELINE_FROM_MS || queue.randomCases() >= PIPELINE_FROM_RUNS;
    return isWorthIt ? this.#trial() : undefined;
  }

  async #trial(): Promise<Round> {
    const { run } = this;
    const trial = await playCase(run, pipeliningTrial, NO_INPUT, { timeoutMs: run.timing.quickTimeoutMs });
    run.capabilities.foundPipelining(!trial.violation && !trial.excused);
    return { suspects: [trial] };
  }

  async #batches(queue: CaseQueue): Promise<Round> {
    const { run } = this;
    const most = queue.randomCases() >= PIPELINE_FROM_RUNS ? MOST_IN_ONE_WRITE : USUAL_IN_ONE_WRITE;
    const depth = Math.max(2, Math.min(most, Math.floor(BATCH_MS / run.timing.latencyMs)));
    let right = 0;
    const together = batchCheck(queue.check, () => right++);
    for (let batch = queue.take(depth); batch.length > 0; batch = queue.take(depth)) {
      right = 0;
      // The next batch is made while the server works on this one.
      const [attempt] = await Promise.all([
        playCase(run, together, { ...NO_INPUT, value: batch }),
        nextTurn().then(() => queue.prepare(depth)),
      ]);
      queue.countPassed(right);
      const testCase = batch[right];
      if (!testCase) continue;
      queue.giveBack(batch.slice(right));
      const sent = attempt.violation?.facts.outcome?.sent;
      const suspect = { ...attempt, check: queue.check, testCase, input: sent && describeSent(sent, run.prepared) };
      return { suspects: [suspect], batchFailure: { way: 'pipelined', queue, attempt } };
    }
    return {};
  }
}

/** The same check, with a case that is many of its cases in one write. */
function batchCheck(single: Check, onRight: () => void): Check {
  const property = forAll<TestCase[]>({ edges: [] }, async (peer, batch) => {
    const made = batch.map(({ value }) => single.property.request?.(value));
    const requests = made.map((each) => each?.request);
    for (const outcome of await peer.askAll(requests, (at) => made[at]?.options ?? {})) {
      peer.judge(outcome);
      if (peer.warned) return;
      onRight();
    }
  });
  return { ...single, property };
}
