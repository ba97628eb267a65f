import { hasPassed } from '../cases/attempt.js';
import type { CaseQueue } from '../cases/case-queue.js';
import { playCase } from '../conversation/play-case.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from './strategy.js';

const MOST_AT_ONCE = 2;
/** Those for the cases that wait, and as many as any check opens. */
const CONNECTIONS = MOST_AT_ONCE + 3;

/** A case that mostly waits is played on a connection of its own, while later checks go on. */
export class Background implements Strategy {
  readonly #offered = new Set<CaseQueue>();
  #running = 0;

  constructor(readonly run: RunContext) {}

  async play({ queue, isLast }: CheckTurn): Promise<Round | undefined> {
    const { run } = this;
    const { check } = queue;
    if (!check.waits || isLast || this.#offered.has(queue)) return undefined;
    this.#offered.add(queue);
    const isSafe =
      run.capabilities.keepsConnectionsApart && !check.requirements.some((id) => run.findings.isBroken(id));
    if (!isSafe || this.#running >= MOST_AT_ONCE || !queue.hasFreshCases) return undefined;
    const testCase = (await run.connectionsUpTo(CONNECTIONS, check)) === CONNECTIONS && queue.next();
    if (!testCase) return undefined;

    this.#running++;
    const playing = playCase(run, check, testCase);
    // What it throws waits for `settle`, which an interrupted run never calls.
    playing.catch(() => {});
    const settle = async (): Promise<void> => {
      if (hasPassed(await playing)) queue.countPassed();
      else queue.giveBack([testCase]);
      this.#running--;
    };
    // What comes after that stage may kill the server.
    return { deferral: { after: 'size', settle } };
  }
}
