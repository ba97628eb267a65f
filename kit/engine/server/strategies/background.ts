import { isOwn } from '../../../checks/all.js';
import type { Check } from '../../../checks/types.js';
import { type Attempt, hasPassed } from '../cases/attempt.js';
import type { CaseQueue, TestCase } from '../cases/case-queue.js';
import { playCase } from '../conversation/play-case.js';
import { MOST_PARALLEL } from '../state/capabilities.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from './strategy.js';

/** For two cases that wait, and as many as any check opens. */
const CONNECTIONS = 5;
/** What is set aside for each case of a project's own. */
const CONNECTIONS_A_CASE = 3;

/** A case that mostly waits is played on connections of its own, while later checks go on. */
export class Background implements Strategy {
  readonly #offered = new Set<CaseQueue>();
  /** Each starts a case that found every place taken. */
  readonly #waiting: (() => void)[] = [];
  #running = 0;

  constructor(readonly run: RunContext) {}

  async play({ queue, isLast }: CheckTurn): Promise<Round | undefined> {
    const { run } = this;
    const { check } = queue;
    if (!check.waits || isLast || this.#offered.has(queue)) return undefined;
    this.#offered.add(queue);
    const isSafe =
      run.capabilities.keepsConnectionsApart && !check.requirements.some((id) => run.findings.isBroken(id));
    const places = isSafe && queue.hasFreshCases ? await this.#placesFor(check) : 0;
    const testCase = places > 0 && queue.next();
    if (!testCase) return undefined;

    const { restarts } = run.health;
    const playing = this.#inTurn(places, check, testCase);
    // What it throws waits for `settle`, which an interrupted run never calls.
    playing.catch(() => {});
    const settle = async (): Promise<void> => {
      const attempt = await playing;
      // A close that the case waited for proves nothing if the server went down meanwhile.
      const wasDisturbed = run.health.restarts > restarts && attempt?.log.sawClose;
      if (attempt && hasPassed(attempt) && !wasDisturbed) queue.countPassed();
      else queue.giveBack([testCase]);
    };
    // The later stages may kill the server, which costs a short case less to avoid than to play again.
    return { deferral: { after: isOwn(check, run.prepared.suite) ? 'hostile' : 'size', settle } };
  }

  /** How many such cases the server has connections for. */
  async #placesFor(check: Check): Promise<number> {
    const { connectionsUpTo, prepared, settings } = this.run;
    if (settings.concurrency === 1) return 0;
    if (!isOwn(check, prepared.suite)) return (await connectionsUpTo(CONNECTIONS, check)) === CONNECTIONS ? 2 : 0;
    const connections = await connectionsUpTo(MOST_PARALLEL, { ...check, exclusive: false });
    return connections < CONNECTIONS ? 0 : Math.max(1, Math.floor((connections - CONNECTIONS) / CONNECTIONS_A_CASE));
  }

  async #inTurn(places: number, check: Check, testCase: TestCase): Promise<Attempt | undefined> {
    const { run } = this;
    while (this.#running >= places) await new Promise<void>((start) => this.#waiting.push(start));
    this.#running++;
    try {
      return run.health.dead ? undefined : await playCase(run, check, testCase);
    } finally {
      this.#running--;
      for (const start of this.#waiting.splice(0)) start();
    }
  }
}
