import { check as makeCheck } from '../../../checks/check.js';
import { COMMON } from '../../../spec/requirements.js';
import type { Attempt, Finding } from '../cases/attempt.js';
import type { TestCase } from '../cases/case-queue.js';
import { Excused, type ViolationFacts } from '../cases/violation.js';
import { playCase, signOfDeath } from '../conversation/play-case.js';
import type { RunContext } from '../state/context.js';
import { explainCrash } from './crash.js';
import { shrink } from './shrink.js';

const SHRINK_MS = 1500;
const SHRINK_TRIES = 200;
/** Where requests cost something, as printed pages do. */
const SHRINK_TRIES_ON_A_BUDGET = 3;
/** This many failures that do not repeat are no accident. */
const STRIKES = 3;
/** A server that refuses at random must not be blamed for a delivery by chance. */
const PROMOTED_ROUNDS = 3;

/** The server died while a failure was being looked into. */
class Died extends Error {
  constructor(readonly finding: Finding) {
    super('The server died.');
  }
}

/** A finding stands. `Excused` is a defect that another check has reported. Undefined is a pass, or an accident. */
export type Conclusion = Finding | Excused | undefined;

/** Decides what an attempt means. A finding is confirmed alone on a fresh connection, and shrunk. */
export class Investigator {
  /** Failures that did not repeat. */
  #strikes = 0;
  /** Failures that were confirmed by a whole timeout. */
  #confirmedTimeouts = 0;

  constructor(readonly run: RunContext) {}

  async conclude(attempt: Attempt): Promise<Conclusion> {
    try {
      await this.#assertAlive(attempt);
      return await this.#confirm(attempt);
    } catch (error) {
      if (error instanceof Died) return error.finding;
      throw error;
    }
  }

  async #assertAlive(attempt: Attempt): Promise<void> {
    const { violation, excused, check } = attempt;
    const kind = violation?.facts.outcome?.kind;
    const isDoubtful = excused !== undefined || kind === 'closed' || kind === 'timeout';
    // What was seen under a shortened timeout is no proof.
    const isProven = violation?.facts.down && (this.#hadWholeTimeout(attempt) || kind !== 'timeout');
    const sign = isProven ? violation : isDoubtful && (await signOfDeath(this.run, check));
    if (sign) throw new Died(await explainCrash(this.run, attempt, sign));
    this.run.health.played([attempt]);
  }

  async #confirm(first: Attempt, isFirstLook = true): Promise<Conclusion> {
    const { pool, timing } = this.run;
    const facts = first.violation?.facts;
    if (!facts) return first.excused;
    if (facts.outcome?.kind === 'closed' && facts.outcome.unheard && isFirstLook) {
      // The server may have turned the connection away, because it followed another too closely.
      const later = await pool.withLongestBackoff(() => this.#replay(first, timing.timeoutMs));
      const fresh = later.violation?.facts;
      if (fresh?.signature !== facts.signature) {
        const wasTooSoon = pool.increaseBackoff();
        if (fresh) return pool.withLongestBackoff(() => this.#confirm(later, false));
        return later.excused ?? (wasTooSoon ? undefined : this.#unrepeated(first, facts));
      }
    }
    const timeoutMs = facts.outcome?.kind === 'timeout' ? timing.quickTimeoutMs : undefined;
    let again = first;
    for (let round = facts.promoted ? PROMOTED_ROUNDS : 1; round > 0; round--) {
      const otherCause = facts.control && (await this.#control(first, facts, facts.control.request));
      if (otherCause) return otherCause;
      again = await this.#replay(first, timeoutMs ?? timing.timeoutMs);
      const fresh = again.violation?.facts;
      if (!fresh) return again.excused ?? this.#unrepeated(first, facts);
      // What is seen alone is nearer the cause than what was seen after other cases.
      if (fresh.requirement !== facts.requirement && isFirstLook) return this.#confirm(again, false);
    }
    const smallest = await this.#shrink(again, facts, timeoutMs ?? timing.timeoutMs);
    if (this.#hadWholeTimeout(smallest)) return findingOf(smallest);
    // Once the server has been caught out twice, one whole timeout is proof enough.
    if (this.#confirmedTimeouts >= 2 && smallest === again && this.#hadWholeTimeout(first)) return findingOf(first);
    for (const { testCase } of new Set([smallest, again])) {
      const confirmed = await this.#failsAlike(first, testCase, facts, timing.timeoutMs);
      if (!confirmed) continue;
      this.#confirmedTimeouts++;
      return findingOf(confirmed);
    }
    return this.#unrepeated(first, facts);
  }

  /** Sends the request plainly. If that fails too, the way that it was sent is not to blame. */
  async #control(first: Attempt, varied: ViolationFacts, request: unknown): Promise<Conclusion> {
    const { prepared, findings, timing } = this.run;
    const { requirements, id } = first.check;
    const own = varied.signature.split(' ')[0] ?? '';
    const plainly = makeCheck(id, [...requirements, own], async (peer) => void (await peer.verify(request)));
    const testCase = { ...first.testCase, origin: undefined };
    const played = await this.#replay({ ...first, check: plainly, testCase }, timing.timeoutMs);
    const facts = played.violation?.facts;
    if (!facts) return played.excused;
    if (!prepared.isMust(facts.requirement) && facts.signature !== varied.signature) return undefined;
    if (!findings.isReported(facts.signature)) return this.#confirm(played);
    const isSame = facts.signature === varied.signature || facts.outcome?.kind !== 'reply';
    return isSame ? new Excused(facts.requirement) : undefined;
  }

  #shrink(failed: Attempt, facts: ViolationFacts, timeoutMs: number): Promise<Attempt> {
    const { clock, timing, budget } = this.run;
    const until = clock.now() + SHRINK_MS + 12 * timing.latencyMs;
    let tries = Number.isFinite(budget.requestsLeft) ? SHRINK_TRIES_ON_A_BUDGET : SHRINK_TRIES;
    const mayGoOn = (): boolean => tries-- > 0 && clock.now() < until;
    return shrink(failed, (smaller) => this.#failsAlike(failed, smaller, facts, timeoutMs), mayGoOn);
  }

  /** The attempt, if this case of the check fails in the same way on a fresh connection. */
  async #failsAlike(
    first: Attempt,
    testCase: TestCase,
    like: ViolationFacts,
    timeoutMs: number,
  ): Promise<Attempt | undefined> {
    const played = await this.#replay({ ...first, testCase }, timeoutMs);
    const facts = played.violation?.facts;
    if (facts?.requirement !== like.requirement || facts.down) return undefined;
    return testCase === first.testCase || facts.signature === like.signature ? played : undefined;
  }

  /** Plays the case alone, on a fresh connection. */
  async #replay({ check, testCase, muted }: Attempt, timeoutMs: number): Promise<Attempt> {
    this.run.pool.leaveIdle();
    const played = await playCase(this.run, check, testCase, { timeoutMs, muted });
    await this.#assertAlive(played);
    return played;
  }

  /**
   * A wrong answer on a connection that had been working is a defect though it does not repeat. Trouble
   * with a new connection, or a late reply, can be the machine's, until it keeps happening.
   */
  #unrepeated(attempt: Attempt, facts: ViolationFacts): Finding | undefined {
    if (facts.promoted || !this.#hadWholeTimeout(attempt)) return undefined;
    const { beganOnWorkingConnection, journal } = attempt.log;
    const kind = facts.outcome?.kind;
    const wasWorking = beganOnWorkingConnection || journal.filter(({ did }) => did === 'get').length > 1;
    const isEvidence = kind === undefined || kind === 'garbled' || (wasWorking && kind !== 'timeout');
    if (!isEvidence && ++this.#strikes < STRIKES) return undefined;
    const dropped = beganOnWorkingConnection && (kind === 'closed' || kind === 'timeout');
    const requirement = dropped && this.run.prepared.binds(COMMON.keepOpen) ? COMMON.keepOpen : facts.requirement;
    const note = 'This did not repeat alone on a fresh connection. It depends on what came before, or on chance.';
    return { attempt, facts: { ...facts, requirement }, unrepeated: true, note };
  }

  #hadWholeTimeout({ timeoutMs }: Attempt): boolean {
    return timeoutMs >= this.run.timing.timeoutMs;
  }
}

function findingOf(attempt: Attempt): Finding | undefined {
  return attempt.violation && { attempt, facts: attempt.violation.facts };
}
