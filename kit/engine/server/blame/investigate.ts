import { type Check, check as makeCheck } from '../../../checks/check.js';
import type { Case } from '../cases/case-queue.js';
import { Excused, type ViolationFacts } from '../cases/violation.js';
import { type Attempt, attempt, signOfDeath } from '../conversation/play-case.js';
import type { Exam } from '../state/context.js';
import { explainCrash } from './crash.js';
import type { Finding } from './failure.js';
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

/**
 * Decides what a failed attempt means. A finding is confirmed alone on a fresh connection and shrunk.
 * `Excused` is a defect that another check has reported. Undefined is an accident.
 */
export async function investigate(
  exam: Exam,
  failed: Attempt,
  muted: ReadonlySet<string>,
): Promise<Finding | Excused | undefined> {
  try {
    await assertAlive(exam, failed);
    return await new Inquiry(exam, failed, muted).conclude();
  } catch (error) {
    if (error instanceof Died) return error.finding;
    throw error;
  }
}

async function assertAlive(exam: Exam, played: Attempt): Promise<void> {
  const { violation } = played;
  const kind = violation?.facts.outcome?.kind;
  const isDoubtful = played.excused !== undefined || kind === 'closed' || kind === 'timeout';
  // What was seen under a shortened timeout is no proof.
  const isProven = violation?.facts.down && (played.talk.timeoutMs >= exam.timeoutMs || kind !== 'timeout');
  const sign = isProven ? violation : isDoubtful && (await signOfDeath(exam, played.check));
  if (sign) throw new Died(await explainCrash(exam, played, sign));
  exam.recent = [played];
}

class Inquiry {
  constructor(
    readonly exam: Exam,
    readonly first: Attempt,
    readonly muted: ReadonlySet<string>,
    readonly isFirstLook = true,
  ) {}

  async conclude(): Promise<Finding | Excused | undefined> {
    const { exam, first } = this;
    const facts = first.violation?.facts;
    if (!facts) return first.excused;
    if (facts.outcome?.kind === 'closed' && facts.outcome.unheard && this.isFirstLook) {
      const patient = await exam.lines.patiently(() => this.#alone(first.check, first.subject, exam.timeoutMs));
      const fresh = patient.violation?.facts;
      if (fresh?.signature !== facts.signature) {
        const wasHasty = exam.lines.beWarier();
        if (fresh) return exam.lines.patiently(() => new Inquiry(exam, patient, this.muted, false).conclude());
        return patient.excused ?? (wasHasty ? undefined : this.#unrepeated(facts));
      }
    }
    const quickMs = Math.min(exam.timeoutMs, exam.pace.quietMs);
    const timedOut = facts.outcome?.kind === 'timeout';
    let again: Attempt | undefined;
    for (let round = facts.promoted ? PROMOTED_ROUNDS : 1; round > 0; round--) {
      const otherCause = facts.control && (await this.#control(facts, facts.control.request));
      if (otherCause) return otherCause;
      again = await this.#alone(first.check, first.subject, timedOut ? quickMs : exam.timeoutMs);
      const fresh = again.violation?.facts;
      if (!fresh) return again.excused ?? this.#unrepeated(facts);
      // What is seen alone is nearer the cause than what was seen after other cases.
      if (fresh.requirement !== facts.requirement && this.isFirstLook)
        return new Inquiry(exam, again, this.muted, false).conclude();
    }
    const smallest = await this.#shrink(again ?? first, facts, timedOut ? quickMs : exam.timeoutMs);
    if (smallest.talk.timeoutMs >= exam.timeoutMs) return this.#finding(smallest);
    // Once the server has been caught out twice, one whole timeout is proof enough.
    if (exam.confirmedTimeouts >= 2 && smallest === again && first.talk.timeoutMs >= exam.timeoutMs)
      return this.#finding(first);
    for (const { subject } of new Set([smallest, again ?? first])) {
      const confirmed = await this.#fails(subject, facts, exam.timeoutMs);
      if (!confirmed) continue;
      exam.confirmedTimeouts++;
      return this.#finding(confirmed);
    }
    return this.#unrepeated(facts);
  }

  /** Sends the request plainly. If that fails too, the way that it was sent is not to blame. */
  async #control(varied: ViolationFacts, request: unknown): Promise<Finding | Excused | undefined> {
    const { exam, first } = this;
    const { requirements, id } = first.check;
    const own = varied.signature.split(' ')[0] ?? '';
    const plainly = makeCheck(id, [...requirements, own], async (peer) => void (await peer.verify(request)));
    const played = await this.#alone(plainly, { ...first.subject, origin: undefined }, exam.timeoutMs);
    const facts = played.violation?.facts;
    if (!facts) return played.excused;
    if (exam.levelOf(facts.requirement) === 'SHOULD' && facts.signature !== varied.signature) return undefined;
    if (!exam.signatures.has(facts.signature)) return new Inquiry(exam, played, this.muted).conclude();
    const isSame = facts.signature === varied.signature || facts.outcome?.kind !== 'reply';
    return isSame ? new Excused(facts.requirement) : undefined;
  }

  #shrink(failed: Attempt, facts: ViolationFacts, timeoutMs: number): Promise<Attempt> {
    const until = performance.now() + SHRINK_MS + 12 * this.exam.pace.latencyMs;
    let tries = Number.isFinite(this.exam.requestsLeft) ? SHRINK_TRIES_ON_A_BUDGET : SHRINK_TRIES;
    const mayGoOn = (): boolean => tries-- > 0 && performance.now() < until;
    return shrink(failed, (smaller) => this.#fails(smaller, facts, timeoutMs), mayGoOn);
  }

  /** The attempt, if the case fails in the same way on a fresh connection. */
  async #fails(subject: Case, like: ViolationFacts, timeoutMs: number): Promise<Attempt | undefined> {
    const played = await this.#alone(this.first.check, subject, timeoutMs);
    const facts = played.violation?.facts;
    if (facts?.requirement !== like.requirement || facts.down) return undefined;
    return subject === this.first.subject || facts.signature === like.signature ? played : undefined;
  }

  async #alone(check: Check, subject: Case, timeoutMs: number): Promise<Attempt> {
    this.exam.lines.leaveIdle();
    const played = await attempt(this.exam, check, subject, { timeoutMs, muted: this.muted });
    await assertAlive(this.exam, played);
    return played;
  }

  #finding(confirmed: Attempt): Finding | undefined {
    return confirmed.violation && { attempt: confirmed, facts: confirmed.violation.facts };
  }

  /**
   * A wrong answer on a connection that had been working is a defect though it does not repeat. Trouble
   * with a new connection, or a late reply, can be the machine's, until it keeps happening.
   */
  #unrepeated(facts: ViolationFacts): Finding | undefined {
    const { exam, first } = this;
    if (facts.promoted || first.talk.timeoutMs < exam.timeoutMs) return undefined;
    const kind = facts.outcome?.kind;
    const wasWorking = first.talk.inherited || first.talk.journal.filter(({ did }) => did === 'get').length > 1;
    const isEvidence = kind === undefined || kind === 'garbled' || (wasWorking && kind !== 'timeout');
    if (!isEvidence && ++exam.strikes < STRIKES) return undefined;
    const dropped = first.talk.inherited && (kind === 'closed' || kind === 'timeout') && exam.applies('COM-KEEP-OPEN');
    return {
      attempt: first,
      facts: dropped ? { ...facts, requirement: 'COM-KEEP-OPEN' } : facts,
      unrepeated: true,
      note: 'This did not repeat alone on a fresh connection. It depends on what came before, or on chance.',
    };
  }
}
