import { check as makeCheck } from '../../../checks/check.js';
import { COMMON } from '../../../spec/requirements.js';
import { type Attempt, type Finding, KnownKiller, type Sighting, sightingOf } from '../cases/attempt.js';
import type { TestCase } from '../cases/case-queue.js';
import { Excused, Skipped } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';
import { assertAlive, Died, repeat, repeats, replay, wasPatient } from './replay.js';
import { fairLook } from './second-look.js';
import { shrink } from './shrink.js';

const SHRINK_MS = 1500;
const SHRINK_TRIES = 200;
/** Where requests cost something, as printed pages do, and where each try is a wait that an earlier defect has cost too. */
const FEW_SHRINK_TRIES = 3;
/** This many failures that do not repeat are no accident. */
const STRIKES = 3;
/** A server that refuses at random must not be blamed for a delivery by chance. */
const PROMOTED_ROUNDS = 3;

const NOT_REPEATED = 'This did not repeat alone on a fresh connection. It depends on what came before, or on chance.';
const NOT_ALIKE = 'A second play failed in another way. The first may have changed the state of the server.';

/** A finding stands. An error tells why the case has no verdict. Undefined is a pass, or an accident. */
export type Conclusion = Finding | Excused | Skipped | undefined;

const isSilence = ({ facts }: Sighting): boolean => facts.outcome?.kind === 'timeout';

/** The crash of another check, for a case that holds the same input. */
function againIn({ check, testCase }: Attempt, crash: Finding): Finding {
  const requirement = check.deathBreaks ?? COMMON.survive;
  const note = `It was not sent again, because ${crash.attempt.check.id} has shown that it ends the server.`;
  const attempt = { ...crash.attempt, check, testCase };
  return { attempt, facts: { ...crash.facts, requirement }, output: crash.output, note, isRepeat: true };
}

/** Decides what an attempt means. A finding is confirmed alone on a fresh connection, and shrunk. */
export class Investigator {
  /** Failures that did not repeat. */
  #strikes = 0;
  /** The server has been caught in a silence that no stall explains. */
  #hasBeenSilent = false;

  constructor(readonly run: RunContext) {}

  async conclude(attempt: Attempt): Promise<Conclusion> {
    if (attempt.excused instanceof KnownKiller) return againIn(attempt, attempt.excused.crash);
    try {
      await assertAlive(this.run, attempt);
      return await this.#examine(attempt);
    } catch (error) {
      if (error instanceof Died) return error.finding;
      if (error instanceof Skipped) return error;
      throw error;
    }
  }

  async #examine(attempt: Attempt): Promise<Conclusion> {
    const { run } = this;
    const first = sightingOf(attempt);
    if (!first) return attempt.excused;
    if (first.facts.isProven) return { ...first, note: first.facts.note };
    if (run.findings.knows(first) && first.facts.outcome?.kind !== 'closed') {
      if (!isSilence(first) || wasPatient(run, attempt)) return first;
      if (!run.settings.provesEdges || attempt.testCase.runs > 0) return new Excused(first.facts.requirement);
    }
    const fair = await fairLook(run, first);
    const seen = sightingOf(fair);
    if (!seen) return fair.excused ?? fair.skipped;
    return this.#confirm(seen, fair !== attempt && repeats(first, seen));
  }

  /** A repeat meets the state that the first play left, so it may confirm the first failure and never replaces it. */
  async #confirm(first: Sighting, wasSeenTwice: boolean): Promise<Conclusion> {
    let again = first;
    for (let round = first.facts.promoted ? PROMOTED_ROUNDS : 1; round > 0; round--) {
      const otherCause = await this.#control(first);
      if (otherCause) return otherCause;
      const played =
        wasSeenTwice && isSilence(first) && !first.facts.promoted ? first.attempt : await this.#repeat(first);
      const seen = sightingOf(played);
      if (!seen) return played.excused ?? this.#unrepeated(first);
      if (!repeats(first, seen) && first.attempt.wasBeside) return this.#examine(played);
      if (!repeats(first, seen)) return first.facts.promoted ? undefined : { ...first, note: NOT_ALIKE };
      again = seen;
    }
    if (this.run.findings.knows(first)) return first;
    // An edge is simple already, and a smaller input would take one more whole timeout to prove.
    const isSmallEnough = isSilence(first) && this.#hasBeenSilent && first.attempt.testCase.runs === 0;
    const smallest = isSmallEnough ? undefined : await this.#shrink(first, again);
    if (!isSilence(first)) return smallest ? { ...smallest, unshrunk: first } : first;

    const confirmed = smallest && (await this.#failsAlike(first, smallest.attempt.testCase));
    // A second whole timeout only rules out a stall, and that need be done once.
    const isProven =
      wasSeenTwice || this.#hasBeenSilent || first.attempt.wasAwake || wasPatient(this.run, again.attempt);
    if (!confirmed && !isProven && !(await repeat(this.run, first.attempt)).violation) return this.#unrepeated(first);
    this.#hasBeenSilent = true;
    return confirmed ? { ...confirmed, unshrunk: first } : first;
  }

  /** A silence is waited out briefly, unless the server turns out too slow for that. */
  async #repeat(first: Sighting): Promise<Attempt> {
    const { run } = this;
    if (!isSilence(first)) return repeat(run, first.attempt);
    const quick = await repeat(run, first.attempt, { timeoutMs: run.timing.quickTimeoutMs });
    const seen = sightingOf(quick);
    return seen && isSilence(seen) && !repeats(first, seen) ? repeat(run, first.attempt) : quick;
  }

  /** Sends the request plainly. If that fails too, the way that it was sent is not to blame. */
  async #control({ attempt, facts: varied }: Sighting): Promise<Conclusion> {
    const { control, signature } = varied;
    if (!control) return undefined;
    const { prepared, findings } = this.run;
    const { requirements, id } = attempt.check;
    const own = signature.split(' ')[0] ?? '';
    const plainly = makeCheck(id, [...requirements, own], async (peer) => {
      if (control.state !== prepared.state) await peer.reach(control.state ?? '');
      await peer.verify(control.request);
    });
    const testCase = { ...attempt.testCase, origin: undefined };
    const played = await replay(this.run, { ...attempt, check: plainly, testCase }, { focus: undefined });
    const facts = played.violation?.facts;
    if (!facts) return played.excused;
    if (!prepared.isMust(facts.requirement) && facts.signature !== signature) return undefined;
    if (!findings.isReported(facts.signature)) return this.#examine(played);
    const isSame = facts.signature === signature || facts.outcome?.kind !== 'reply';
    return isSame ? new Excused(facts.requirement) : undefined;
  }

  /** The smallest case that fails as the first did. Where none is smaller, the repeat, which had a fresh connection. */
  async #shrink(first: Sighting, again: Sighting): Promise<Sighting | undefined> {
    const { clock, timing, budget, findings } = this.run;
    const until = clock.now() + SHRINK_MS + 12 * timing.latencyMs;
    const waitsAgain =
      isSilence(first) && findings.defectsOf(first.attempt.check).some((each) => isSilence(each.finding));
    let tries = Number.isFinite(budget.requestsLeft) || waitsAgain ? FEW_SHRINK_TRIES : SHRINK_TRIES;
    const mayGoOn = (): boolean => tries-- > 0 && clock.now() < until;
    const timeoutMs = isSilence(first) ? timing.quickTimeoutMs : timing.timeoutMs;
    const fails = async (smaller: TestCase) => (await this.#failsAlike(first, smaller, timeoutMs))?.attempt;
    const smallest = await shrink(again.attempt, fails, mayGoOn);
    if (smallest !== again.attempt) return sightingOf(smallest);
    return !isSilence(first) && again.facts.signature === first.facts.signature ? again : undefined;
  }

  async #failsAlike(
    first: Sighting,
    testCase: TestCase,
    timeoutMs = this.run.timing.timeoutMs,
  ): Promise<Sighting | undefined> {
    const seen = sightingOf(await replay(this.run, { ...first.attempt, testCase }, { timeoutMs }));
    const { requirement, signature } = first.facts;
    if (seen?.facts.requirement !== requirement || seen.facts.signature !== signature) return undefined;
    // A smaller case that shows a defect which the check has reported already would hide this one.
    return seen.facts.down || this.run.findings.knows(seen) ? undefined : seen;
  }

  /**
   * A wrong answer on a connection that had been working is a defect though it does not repeat. Trouble
   * with a new connection, or a late reply, can be the machine's, until it keeps happening.
   */
  #unrepeated({ attempt, facts }: Sighting): Conclusion {
    const { prepared, findings } = this.run;
    if (facts.promoted || attempt.wasBeside) return undefined;
    // Such a server gives any connection a wrong reply now and then.
    if (findings.isBroken(COMMON.isolated)) return new Excused(COMMON.isolated);
    const { beganOnWorkingConnection, journal } = attempt.log;
    const kind = facts.outcome?.kind;
    const wasWorking = beganOnWorkingConnection || journal.filter(({ did }) => did === 'get').length > 1;
    const isEvidence = kind === undefined || kind === 'garbled' || (wasWorking && kind !== 'timeout');
    if (!isEvidence && ++this.#strikes < STRIKES) return undefined;
    // A client that has closed its own end is not owed an open connection.
    const hasLeft = journal.some(({ did }) => did === 'leave');
    const dropped = beganOnWorkingConnection && !hasLeft && (kind === 'closed' || kind === 'timeout');
    if (dropped && findings.isBroken(COMMON.keepOpen)) return undefined;
    const requirement = dropped && prepared.binds(COMMON.keepOpen) ? COMMON.keepOpen : facts.requirement;
    return { attempt, facts: { ...facts, requirement }, unrepeated: true, note: NOT_REPEATED };
  }
}
