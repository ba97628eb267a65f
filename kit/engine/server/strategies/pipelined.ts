import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Check, check, forAll, mayOverlap } from '../../../checks/check.js';
import { ALONE, type Case, type CaseQueue } from '../cases/case-queue.js';
import { describeSent } from '../cases/journal.js';
import { STAGGER_MS } from '../conversation/concurrency.js';
import { type Attempt, attempt, hasActed, hasPassed } from '../conversation/play-case.js';
import type { Exam } from '../state/context.js';

/** From here on several connections are worth the doubt about which input killed a server. */
const LANES_FROM_MS = 60;
const MOST_LANES = 32;
/** Below both of these, it is not worth a trial to find out whether a server pipelines. */
const PIPELINE_FROM_MS = 5;
const PIPELINE_FROM_RUNS = 300;
const USUAL_IN_ONE_WRITE = 40;
const MOST_IN_ONE_WRITE = 256;
/** A batch should take about this long, so that its replies are never late. */
const BATCH_MS = 1000;

/**
 * Gets through cases in a hurry, pipelined or on several connections, once the server has shown
 * that it copes. A sweep only ever proves passes: a case that does not pass goes back to its queue,
 * to be tried alone.
 */
export class Sweeper {
  #lanes = MOST_LANES;
  #pipelines: boolean | undefined;
  /** The first attempt of the last sweep that did not pass. */
  #doubt: { attempt: Attempt; queue: CaseQueue; requirement: string } | undefined;

  constructor(readonly exam: Exam) {}

  /** Sweeps the first queue, and on several connections the later ones too. */
  async sweep(queue: CaseQueue, later: () => CaseQueue[]): Promise<void> {
    const { exam } = this;
    if (!mayOverlap(queue.check) || queue.stalled || !exam.keepsConnections) return;
    // A server that misreads a split message may allocate gigabytes, so the first ones go alone.
    if (queue.check.requirements.includes('COM-SPLIT') && !this.#readsParts) return;
    this.#blameHurry(queue);
    if (queue.finished) return;
    const { latencyMs } = exam.pace;
    const lanes = latencyMs >= LANES_FROM_MS ? await this.#lanesFor(queue.check) : 1;
    // An exclusive case may hold several connections, so these go along only with the most lanes.
    const fits = ({ check }: CaseQueue): boolean => !check.exclusive || lanes === MOST_LANES;
    if (!fits(queue)) return;
    if (lanes > 1) return this.#onLanes([queue, ...later().filter(fits)], lanes);
    if (exam.passed.has('COM-JOINED')) this.#pipelines ??= true;
    const isWorthIt = this.#pipelines || latencyMs >= PIPELINE_FROM_MS || queue.randomCases() >= PIPELINE_FROM_RUNS;
    if (isWorthIt && queue.check.property.request && (await this.#canPipeline())) await this.#pipelined(queue);
  }

  #lanesFor(check: Check): Promise<number> {
    return this.exam.concurrency.upTo(this.#lanes, { ...check, exclusive: false });
  }

  get #readsParts(): boolean {
    return this.exam.passed.has('COM-SPLIT') && !this.exam.broken.has('COM-SPLIT');
  }

  /** The doubted case has failed alone too, so the hurry was not to blame. */
  acquit(queue: CaseQueue): void {
    if (this.#doubt?.queue === queue) this.#doubt = undefined;
  }

  /** What failed in a hurry has passed alone: slow down, and keep a wrong reply as evidence. */
  #blameHurry(queue: CaseQueue): void {
    if (this.#doubt?.queue !== queue) return;
    const { attempt: doubted, requirement } = this.#doubt;
    this.#doubt = undefined;
    if (requirement === 'COM-JOINED') this.#pipelines = false;
    else this.#lanes = this.#lanes > 4 ? 4 : 1;
    const facts = doubted.check.exclusive ? undefined : doubted.violation?.facts;
    const isWrongReply = facts?.outcome?.kind === 'reply' || facts?.outcome?.kind === 'garbled';
    if (!facts || !isWrongReply || !doubted.talk.inherited || this.exam.levelOf(facts.requirement) !== 'MUST') return;
    const how = requirement === 'COM-JOINED' ? 'among many requests in one write' : 'while other connections were busy';
    const note = `This was seen ${how}. Alone, the same request was answered correctly.`;
    this.exam.sightings.set(requirement, {
      attempt: doubted,
      facts: { ...facts, requirement },
      note,
      unrepeated: true,
    });
  }

  async #onLanes(queues: readonly CaseQueue[], lanes: number): Promise<void> {
    const { exam } = this;
    const doubted: Attempt[] = [];
    const { idleCount } = exam.lines;
    let waiting = queues;
    const work = async (lane: number): Promise<void> => {
      if (lane >= idleCount) await exam.sleep(STAGGER_MS * (lane - idleCount));
      for (let [queue] = waiting; queue; [queue] = waiting) {
        const subject = queue.stalled ? undefined : queue.next();
        if (!subject) {
          waiting = waiting.slice(1);
          continue;
        }
        const played = await attempt(exam, queue.check, subject);
        if (hasPassed(played)) {
          queue.passed++;
          continue;
        }
        queue.giveBack([subject]);
        if (played.violation) this.#doubt ??= { attempt: played, queue, requirement: 'COM-SPLIT' };
        const kind = played.violation?.facts.outcome?.kind;
        if (kind === 'reply' || played.skipped) continue;
        // The server may be dead, and every further input would be one more suspect.
        waiting = [];
        if (hasActed(played)) doubted.push(played);
      }
    };
    const ends = await Promise.allSettled(Array.from({ length: lanes }, (_, lane) => work(lane)));
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
    if (doubted.length > 0) exam.recent = doubted;
  }

  async #canPipeline(): Promise<boolean> {
    const { exam } = this;
    if (this.#pipelines === undefined && exam.applies('COM-JOINED')) {
      const trial = check('stream/joined', ['COM-JOINED'], (peer) =>
        peer.verifyAll([peer.sample, peer.sample, peer.sample], { as: 'COM-JOINED' }),
      );
      const played = await attempt(exam, trial, ALONE, { timeoutMs: Math.min(exam.timeoutMs, exam.pace.quietMs) });
      exam.recent = [played];
      this.#pipelines = !played.violation && !played.excused;
    }
    return this.#pipelines === true && !exam.broken.has('COM-JOINED');
  }

  async #pipelined(queue: CaseQueue): Promise<void> {
    const { exam } = this;
    const most = queue.randomCases() >= PIPELINE_FROM_RUNS ? MOST_IN_ONE_WRITE : USUAL_IN_ONE_WRITE;
    const depth = Math.max(2, Math.min(most, Math.floor(BATCH_MS / exam.pace.latencyMs)));
    let right = 0;
    const together = batchCheck(queue.check, () => right++);
    for (let batch = queue.take(depth); batch.length > 0; batch = queue.take(depth)) {
      right = 0;
      // The next batch is made while the server works on this one.
      const [played] = await Promise.all([
        attempt(exam, together, { ...ALONE, value: batch }),
        nextTurn().then(() => queue.prepare(depth)),
      ]);
      queue.passed += right;
      const [subject] = batch.slice(right);
      if (!subject) continue;
      queue.giveBack(batch.slice(right));
      const sent = played.violation?.facts.outcome?.sent;
      exam.recent = [{ ...played, check: queue.check, subject, input: sent && describeSent(sent, exam.material) }];
      this.#doubt = { attempt: played, queue, requirement: 'COM-JOINED' };
      return;
    }
  }
}

/** The same check, with a case that is many of its cases in one write. */
function batchCheck(single: Check, onRight: () => void): Check {
  const property = forAll<Case[]>({ edges: [] }, async (peer, batch) => {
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
