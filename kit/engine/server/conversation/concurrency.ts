import type { Check } from '../../../checks/check.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { Exam } from '../state/context.js';
import { Conversation } from './peer.js';

/** Connections open this far apart, so that a short listen queue does not overflow. */
export const STAGGER_MS = 2;

/** Finds out how many connections a server serves at once, by holding some and asking on more. */
export class Concurrency {
  readonly #exam: Exam;
  #shown = 1;
  #isLimit = false;

  constructor(exam: Exam) {
    this.#exam = exam;
  }

  async upTo(wanted: number, check: Check): Promise<number> {
    const { settings } = this.#exam;
    const most = Math.min(wanted, settings.concurrency ?? wanted);
    if (wanted > 1 && most === 1 && check.exclusive) throw new Skipped('--concurrency 1 allows one connection only.');
    if (most > this.#shown && !this.#isLimit) await this.#explore(most, check);
    return Math.min(most, this.#shown);
  }

  async #explore(most: number, check: Check): Promise<void> {
    const exam = this.#exam;
    const held: Conversation[] = [];
    const asks: Promise<boolean>[] = [];
    const usualMs = exam.pace.quietMs;
    while (held.length < most && !this.#isLimit) {
      const count = Math.min(most - held.length, Math.max(1, held.length));
      // A second connection that is never served is a warning, and that takes the whole timeout to prove.
      const isJudged = held.length === 0 || (held.length === 1 && exam.applies('COM-CONCURRENT'));
      const patienceMs = isJudged ? exam.timeoutMs : Math.min(usualMs, exam.timeoutMs);
      const round = Array.from({ length: count }, (_, at) => {
        const peer = new Conversation(exam, check, patienceMs + exam.timeoutMs);
        held.push(peer);
        return exam.sleep(at * STAGGER_MS).then(() => this.#isServed(peer));
      });
      asks.push(...round);
      const isAnswered = await allWithin(round, patienceMs + count * STAGGER_MS);
      if (isAnswered && (!exam.keepsConnections || (await this.#keepsAll(held))))
        this.#shown = Math.max(this.#shown, held.length);
      else this.#isLimit = true;
    }
    // Those that wait their turn are answered before they leave: a queued connection that is abandoned kills some servers.
    await Promise.all(asks.map((ask, at) => ask.finally(() => held[at]?.finish(!this.#isLimit))));
    if (check.exclusive) exam.lines.leaveIdle(1);
  }

  /** A server that drops an idle client and then serves the next is not serving both. */
  async #keepsAll(held: readonly Conversation[]): Promise<boolean> {
    const [first] = held;
    if (held.length === 2 && first) return this.#isServed(first);
    return held.every(({ talk }) => [...talk.lines].every(({ connection }) => connection.open));
  }

  async #isServed(peer: Conversation): Promise<boolean> {
    const { probe, lines } = this.#exam;
    try {
      await peer.send(probe.request);
      const outcome = await peer.receive();
      if (outcome.kind === 'closed') lines.beWary();
      return probe.isAnswer(outcome, outcome.sent?.request);
    } catch (error) {
      if (!(error instanceof Violation || error instanceof Excused)) throw error;
      lines.beWary();
      return false;
    }
  }
}

function allWithin(answers: readonly Promise<boolean>[], limitMs: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => setImmediate(resolve, false), limitMs);
    Promise.all(answers)
      .then((all) => resolve(all.every(Boolean)), reject)
      .finally(() => clearTimeout(timer));
  });
}
