import type { CaseQueue } from '../cases/case-queue.js';
import { type Attempt, attempt, hasPassed } from '../conversation/play-case.js';
import type { Exam } from '../state/context.js';

/** Those for the cases that wait, and as many as any check opens. */
const MOST_ASIDE = 2;
const CONNECTIONS = MOST_ASIDE + 3;

/**
 * A case that mostly waits, played on a connection of its own while later checks go on. Like a sweep it
 * only proves a pass: otherwise the case goes back to its queue, to be tried alone.
 */
export class Aside {
  readonly #played: Promise<PromiseSettledResult<Attempt>[]>;

  private constructor(
    readonly queue: CaseQueue,
    played: Promise<Attempt>,
  ) {
    this.#played = Promise.allSettled([played]);
  }

  /** Undefined unless the server has shown that it has connections to spare. */
  static async begin(exam: Exam, queue: CaseQueue, others: number): Promise<Aside | undefined> {
    const { check } = queue;
    const isSafe = exam.keepsConnections && check.requirements.every((id) => !exam.broken.has(id));
    if (!isSafe || others >= MOST_ASIDE || queue.stalled || queue.finished) return undefined;
    if ((await exam.concurrency.upTo(CONNECTIONS, check)) < CONNECTIONS) return undefined;
    const subject = queue.next();
    return subject && new Aside(queue, attempt(exam, check, subject));
  }

  async end(): Promise<void> {
    const [result] = await this.#played;
    if (result?.status !== 'fulfilled') throw result?.reason;
    if (hasPassed(result.value)) this.queue.passed++;
    else this.queue.giveBack([result.value.subject]);
  }
}
