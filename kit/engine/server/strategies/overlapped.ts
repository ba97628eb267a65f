import { getOrAdd, within } from '../../../base/index.js';
import { mayOverlap } from '../../../checks/check.js';
import { mostAtOnce } from '../../../checks/common/transcript.js';
import type { Check } from '../../../checks/types.js';
import type { Sent } from '../../../session/outcome.js';
import { flatSteps } from '../../../spec/steps.js';
import { type Attempt, type AttemptOptions, hasPassed, isSilent } from '../cases/attempt.js';
import type { CaseQueue, TestCase } from '../cases/case-queue.js';
import { endsCase } from '../cases/violation.js';
import { knock } from '../conversation/admit.js';
import { CaseState } from '../conversation/case-state.js';
import { CasePeer } from '../conversation/peer.js';
import { playCase } from '../conversation/play-case.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from './strategy.js';

/** How many cases join a wait, and how many of one check. Its first cases are its mildest. */
const MOST_JOINING = 8;
const OF_ONE_CHECK = 2;
/** How often in a timeout the probe shows that the server is awake. */
const PROBES = 8;

const needsOneConnection = ({ transcript }: Check): boolean =>
  transcript !== undefined && mostAtOnce(flatSteps(transcript.steps)) === 1;

/**
 * One case at a time, until the server keeps one waiting. Other cases about the same requirement are likely to wait
 * too, so they do it now, on other connections. Each gets its whole timeout, and is judged when its turn comes.
 */
export class Overlapped implements Strategy {
  readonly #silences = new Map<CaseQueue, Attempt[]>();
  /** Cases that the other connections may have spoiled. Their next play is undisturbed. */
  readonly #disturbed = new Set<TestCase>();

  constructor(readonly run: RunContext) {}

  async play(turn: CheckTurn): Promise<Round | undefined> {
    const { run } = this;
    const { queue, options } = turn;
    const silence = this.#silences.get(queue)?.shift();
    if (silence) return { attempt: silence };
    const testCase = this.#suits(turn) ? queue.next() : undefined;
    if (!testCase) return undefined;

    let meanwhile: Promise<Attempt[]> | undefined;
    const onLull = (sent: Sent | undefined): void => {
      if (this.#disturbed.has(testCase)) return;
      meanwhile ??= this.#meanwhile(this.#fellows(turn, sent), queue.check, playing);
      // What it throws waits until the case has ended.
      meanwhile.catch(() => {});
    };
    const playing = this.#play(queue, testCase, { ...options, onLull });
    const attempt = await playing;
    if (!meanwhile) return { attempt };
    // On a server that takes one connection at a time, an idle one would keep the probe waiting.
    run.pool.leaveIdle();
    // A close may be the server's death, or its way of making room for a newer connection.
    const suspects = [...(await meanwhile), attempt].filter(({ log }) => log.sawClose);
    if (isSilent(attempt) || suspects.length === 0) return { attempt, suspects };
    this.#disturbed.add(testCase);
    queue.giveBack([testCase]);
    return { suspects };
  }

  async #play({ check }: CaseQueue, testCase: TestCase, options?: AttemptOptions): Promise<Attempt> {
    const { run } = this;
    const attempt = await playCase(run, check, testCase, options);
    return isSilent(attempt) ? { ...attempt, wasAwake: run.timing.wasSteady(run.clock.now()) } : attempt;
  }

  #suits({ queue, options }: CheckTurn): boolean {
    const { capabilities, timing, admission, budget, settings } = this.run;
    const isThrifty = admission.isLimited || Number.isFinite(budget.requestsLeft) || settings.concurrency === 1;
    return !isThrifty && options.timeoutMs >= timing.timeoutMs && capabilities.mayShareWith(queue.check);
  }

  /** The queue of the check, and those of later checks that are about what the unanswered request puts in doubt. */
  #fellows({ queue, later }: CheckTurn, sent: Sent | undefined): CaseQueue[] {
    const rules = sent?.options.fault ? this.run.prepared.in(sent.state).rules(sent.request, sent.options.fault) : [];
    const doubted = new Set([...queue.check.requirements, ...rules.map(({ requirement }) => requirement)]);
    const isAbout = (ids: readonly string[] = []): boolean => ids.some((id) => doubted.has(id));
    // Bad input and the probe change nothing that a transcript could see.
    const mayJoin = (check: Check): boolean => mayOverlap(check) || (rules.length > 0 && needsOneConnection(check));
    return [queue, ...later((check) => mayJoin(check) && isAbout(check.requirements) && !isAbout(check.assumes))];
  }

  /** Resolves to the attempts of the cases that have joined. */
  async #meanwhile(queues: readonly CaseQueue[], check: Check, playing: Promise<Attempt>): Promise<Attempt[]> {
    const { clock, timing, settings } = this.run;
    const turns = Array.from({ length: OF_ONE_CHECK }, () => queues).flat();
    // The probe needs a connection too.
    const most = Math.min(MOST_JOINING, (settings.concurrency ?? Number.POSITIVE_INFINITY) - 2);
    const joined: Promise<Attempt>[] = [];
    let isServing = await this.#servesAnother(check);
    for (const queue of turns) {
      if (!isServing || joined.length >= most || (await within(clock, 0, playing))) break;
      const [testCase] = this.#silences.get(queue)?.length ? [] : queue.take(1);
      if (!testCase) continue;
      joined.push(this.#join(queue, testCase));
      joined.at(-1)?.catch(() => {});
      // The case takes the kept connection before the next probe would leave it.
      await this.run.sleep(timing.gapMs);
      isServing = await this.#servesAnother(check);
    }
    const all = Promise.all([playing, ...joined]);
    while (isServing && !(await within(clock, timing.timeoutMs / PROBES, all)))
      isServing = await this.#servesAnother(check);
    return Promise.all(joined);
  }

  /** The connection is kept for the next case, which is thus sure to have the server's attention. */
  async #servesAnother(check: Check): Promise<boolean> {
    const state = new CaseState(this.run, check);
    this.run.pool.leaveIdle();
    const isServed = await knock(state, new CasePeer(state)).then(
      ({ pooled }) => pooled !== undefined,
      (error: unknown) => (endsCase(error) ? false : Promise.reject(error)),
    );
    state.finish(isServed);
    return isServed;
  }

  async #join(queue: CaseQueue, testCase: TestCase): Promise<Attempt> {
    const attempt = await this.#play(queue, testCase);
    if (isSilent(attempt)) getOrAdd(this.#silences, queue, () => []).push({ ...attempt, wasBeside: true });
    else if (hasPassed(attempt) && !attempt.log.sawClose) queue.countPassed();
    else queue.giveBack([testCase]);
    return attempt;
  }
}
