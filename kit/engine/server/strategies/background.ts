import { isOwn } from '../../../checks/all.js';
import type { Check } from '../../../checks/types.js';
import { repeats, wasPatient } from '../blame/replay.js';
import { type Attempt, hasPassed, isSilent, sightingOf } from '../cases/attempt.js';
import type { CaseQueue } from '../cases/case-queue.js';
import { Violation } from '../cases/violation.js';
import { playCase } from '../conversation/play-case.js';
import { MOST_PARALLEL } from '../state/capabilities.js';
import type { RunContext } from '../state/context.js';
import { type CheckTurn, type Round, type Strategy, spareConnections } from './strategy.js';

/** For two cases that wait, and as many as any check opens. */
const CONNECTIONS = 5;
/** What is set aside for each case of a project's own. */
const CONNECTIONS_A_CASE = 3;
/** Of one check. Any more are played when these have been settled. */
const MOST_CASES = 1000;

function isSameSilence(first: Attempt, second: Attempt): boolean {
  const [one, other] = [sightingOf(first), sightingOf(second)];
  return one !== undefined && other !== undefined && isSilent(second) && repeats(one, other);
}

/** Cases that mostly wait are played on connections of their own, while later checks go on. */
export class Background implements Strategy {
  readonly #offered = new Set<CaseQueue>();
  /** Each starts a case that found every place taken. */
  readonly #waiting: (() => void)[] = [];
  /** By check, the cases that have run out of time, and not because the server has stalled. */
  readonly #silences = new Map<CaseQueue, Attempt[]>();
  #running = 0;

  constructor(readonly run: RunContext) {}

  async play({ queue, isLast }: CheckTurn): Promise<Round | undefined> {
    const { run } = this;
    const { check } = queue;
    const silence = this.#silences.get(queue)?.shift();
    if (silence) return this.#confirm(queue, silence);
    if (!check.waits || isLast || this.#offered.has(queue)) return undefined;
    this.#offered.add(queue);
    const isSafe =
      run.capabilities.keepsConnectionsApart && !check.requirements.some((id) => run.findings.isBroken(id));
    const places = isSafe && queue.hasFreshCases ? await this.#placesFor(check) : 0;
    if (places === 0) return undefined;

    const { restarts } = run.health;
    const cases = queue.take(MOST_CASES);
    const silences: Attempt[] = [];
    let hasFailed = false;
    const playing = Promise.all(
      cases.map((testCase) =>
        this.#inTurn(places, async () => {
          const attempt = hasFailed || run.health.dead ? undefined : await playCase(run, check, testCase);
          hasFailed ||= attempt?.violation !== undefined;
          if (attempt && this.#isLongSilence(attempt) && (await this.#isNoStall(attempt))) silences.push(attempt);
          return attempt;
        }),
      ),
    );
    // What it throws waits for `settle`, which an interrupted run never calls.
    playing.catch(() => {});
    const settle = async (): Promise<void> => {
      const attempts = await playing;
      // A close that a case waited for proves nothing if the server went down meanwhile.
      const counts = (attempt: Attempt | undefined): boolean =>
        attempt !== undefined && hasPassed(attempt) && !(run.health.restarts > restarts && attempt.log.sawClose);
      queue.countPassed(attempts.filter(counts).length);
      const kept = run.health.restarts === restarts ? silences : [];
      this.#silences.set(queue, kept);
      queue.giveBack(
        cases.filter((each, at) => !counts(attempts[at]) && !kept.some(({ testCase }) => testCase === each)),
      );
    };
    // The later stages may kill the server, which costs a short case less to avoid than to play again.
    return { deferral: { after: isOwn(check, run.prepared.suite) ? 'hostile' : 'size', settle } };
  }

  /** One that could be shrunk, or that has more to tell, is left to the usual way. */
  #isLongSilence(attempt: Attempt): boolean {
    const { testCase, log } = attempt;
    return isSilent(attempt) && wasPatient(this.run, attempt) && !testCase.origin && log.warnings.length === 0;
  }

  /** A server that has not been answering others meanwhile gets a second whole timeout. */
  async #isNoStall(silence: Attempt): Promise<boolean> {
    const { run } = this;
    if (run.timing.wasSteady(run.clock.now())) return true;
    return isSameSilence(silence, await playCase(run, silence.check, silence.testCase));
  }

  /** After a whole timeout here, a short one alone shows that the other checks were not the cause. */
  async #confirm(queue: CaseQueue, silence: Attempt): Promise<Round> {
    const { run } = this;
    const { check, testCase, violation } = silence;
    run.pool.leaveIdle();
    const alone = await playCase(run, check, testCase, { timeoutMs: run.timing.quickTimeoutMs });
    if (violation && isSameSilence(silence, alone))
      return { attempt: { ...silence, violation: new Violation({ ...violation.facts, isProven: true }) } };
    queue.giveBack([testCase]);
    return { suspects: [alone] };
  }

  /** How many such cases the server has connections for. */
  async #placesFor(check: Check): Promise<number> {
    const { run } = this;
    const { prepared, settings } = run;
    if (settings.concurrency === 1) return 0;
    if (!isOwn(check, prepared.suite)) return (await spareConnections(run, CONNECTIONS, check)) === CONNECTIONS ? 2 : 0;
    const connections = await spareConnections(run, MOST_PARALLEL, { ...check, exclusive: false });
    return connections < CONNECTIONS ? 0 : Math.max(1, Math.floor((connections - CONNECTIONS) / CONNECTIONS_A_CASE));
  }

  async #inTurn<T>(places: number, play: () => Promise<T>): Promise<T> {
    if (this.#running >= places) await new Promise<void>((start) => this.#waiting.push(start));
    else this.#running++;
    try {
      return await play();
    } finally {
      // The place goes straight to the case that has waited longest.
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
