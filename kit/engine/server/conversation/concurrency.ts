import { within } from '../../../base/index.js';
import { isOwn } from '../../../checks/all.js';
import { ONE_CONNECTION, type Peer } from '../../../checks/peer.js';
import type { Check } from '../../../checks/types.js';
import { COMMON } from '../../../spec/requirements.js';
import { Shortage } from '../../../transport/shortage.js';
import { endsCase, OverBudget, Skipped, Violation } from '../cases/violation.js';
import { RETRY_GAPS_MS } from '../state/admission.js';
import type { RunContext } from '../state/context.js';
import { CaseState } from './case-state.js';
import { CasePeer } from './peer.js';

/** Connections open this far apart, so that a short listen queue does not overflow. */
export const STAGGER_MS = 2;

/** A check that asks for more only wants as many as it can get. */
const MOST_NEEDED = 8;

interface Held {
  readonly state: CaseState;
  readonly peer: Peer;
}

/** Finds out how many connections a server serves at once, by holding some and asking on more. */
export class Concurrency {
  #shown = 1;
  #isLimit = false;
  #wasRefused = false;
  /** The limit rests on a short wait, which a busy machine can outlast. */
  #isHasty = false;
  /** The limit was found by holding and reusing connections, which says nothing of a server that keeps none. */
  #assumesKeeping = false;

  constructor(readonly run: RunContext) {}

  async upTo(wanted: number, check: Check): Promise<number> {
    const most = Math.min(wanted, this.run.settings.concurrency ?? wanted);
    if (wanted > 1 && most === 1 && check.exclusive) throw new Skipped(ONE_CONNECTION);
    const { admission, capabilities, findings, pool, prepared } = this.run;
    if (this.#assumesKeeping && !capabilities.keepsConnections) this.#isLimit = this.#assumesKeeping = false;
    if (most > this.#shown && !this.#isLimit) {
      // A connection that was kept before the server broke this is as good as closed.
      if (findings.isBroken(COMMON.keepOpen)) pool.leaveIdle();
      const wasLimited = admission.isLimited;
      await this.#explore(most, check);
      // The second connection may only have come too soon after the first.
      if (this.#shown === 1 && admission.isLimited && !wasLimited && capabilities.owesConcurrency) {
        this.#isLimit = false;
        await this.#explore(most, check);
      }
    }
    // A project's own check would be skipped, and a defect of the server with it.
    const isLikelyMore = this.#shown > 1 || capabilities.owesConcurrency || prepared.machine !== undefined;
    if (most > this.#shown && most <= MOST_NEEDED && this.#isHasty && isLikelyMore && isOwn(check, prepared.suite)) {
      this.#isLimit = false;
      await this.#explore(most, check, true);
    }
    return Math.min(most, this.#shown);
  }

  /** A server that has stood still for a moment has shown no limit, so late answers earn it a second try. */
  async #explore(most: number, check: Check, isPatient = false): Promise<void> {
    if (!(await this.#openMore(most, check, isPatient))) return;
    this.#isLimit = false;
    await this.#openMore(most, check, isPatient);
  }

  /** Returns whether it ended on connections that were served, but late. */
  async #openMore(most: number, check: Check, isPatient: boolean): Promise<boolean> {
    const { run } = this;
    const { timing, capabilities, admission } = run;
    const held: Held[] = [];
    const asks: Promise<boolean>[] = [];
    const quickMs = timing.quickTimeoutMs + 2 * timing.openingMs;
    let wasLate = false;
    while (held.length < most && !this.#isLimit) {
      const count = Math.min(most - held.length, held.length < MOST_NEEDED ? Math.max(1, held.length) : most);
      const isJudged = isPatient || held.length === 0 || (held.length === 1 && capabilities.owesConcurrency);
      const retriesMs = admission.isLimited ? RETRY_GAPS_MS.reduce((sum, gapMs) => sum + gapMs) : 0;
      const waitMs = isJudged ? timing.timeoutMs + retriesMs : quickMs;
      const round = Array.from({ length: count }, (_, at) => {
        const state = new CaseState(run, check, { timeoutMs: waitMs + timing.timeoutMs });
        const peer = new CasePeer(state);
        held.push({ state, peer });
        return run.sleep(at * STAGGER_MS).then(() => this.#isServed(peer));
      });
      asks.push(...round);
      const served = Promise.all(round);
      const answers = await within(run.clock, waitMs + count * STAGGER_MS, served);
      const servesAll = answers?.every(Boolean) && (!capabilities.keepsConnections || (await this.#keepsAll(held)));
      if (servesAll) this.#shown = Math.max(this.#shown, held.length);
      else {
        this.#isLimit = true;
        this.#assumesKeeping = capabilities.keepsConnections;
        this.#isHasty = !answers && !isJudged;
        wasLate = !answers && isJudged && (await this.#comesLate(served, held.slice(0, -count), quickMs));
      }
    }
    // Those that wait their turn are answered before they leave: a queued connection that is abandoned kills some servers.
    await Promise.all(asks.map((ask, at) => ask.finally(() => held[at]?.state.finish(!this.#isLimit))));
    if (check.exclusive) run.pool.leaveIdle(1);
    if (this.#wasRefused) await this.#assertServing(check);
    return wasLate;
  }

  /** An answer on an old connection shows that the server is awake, so the new ones need no longer wait. */
  async #comesLate(served: Promise<boolean[]>, [old]: readonly Held[], waitMs: number): Promise<boolean> {
    if (old && this.run.capabilities.keepsConnections) await this.#isServed(old.peer, false);
    const answers = await (old ? within(this.run.clock, waitMs, served) : served);
    return answers?.every(Boolean) ?? false;
  }

  /** Some servers close their listener while they serve. One that has died has shown no limit. */
  async #assertServing(check: Check): Promise<void> {
    const state = new CaseState(this.run, check);
    this.#wasRefused = this.#isLimit = false;
    await new CasePeer(state).expectServing().finally(() => state.finish(true));
    this.#isLimit = true;
  }

  /** A server that drops an idle client and then serves the next is not serving both. */
  async #keepsAll(held: readonly Held[]): Promise<boolean> {
    const [first, second] = held;
    if (held.length === 2 && first && second) {
      if (await this.#isServed(first.peer, false)) return true;
      // The answer has gone to the newer connection. That is no limit, but a defect for the checks to show.
      this.#isLimit = true;
      return (await second.peer.receive({ waitMs: 0 })).kind === 'reply';
    }
    return held.every(({ state }) => state.connections.every(({ session }) => session.connection.open));
  }

  async #isServed(peer: Peer, isNew = true): Promise<boolean> {
    const { probe, admission } = this.run;
    try {
      await peer.send(probe.request);
      const outcome = await peer.receive();
      if (probe.isAnswer(outcome, outcome.sent?.request)) return true;
      // Stray bytes behind its last reply garble this one, which shows all the same that it is served.
      if (!isNew && outcome.kind === 'garbled') return true;
      if (isNew && outcome.kind !== 'timeout') admission.foundLimit();
    } catch (error) {
      // The kit can do with fewer connections, but must not hold that against a server that serves only one.
      if (error instanceof Shortage && this.#shown > 1) return false;
      if (!endsCase(error) || error instanceof OverBudget) throw error;
      if (error instanceof Violation && error.facts.down) this.#wasRefused = true;
      else admission.foundLimit();
    }
    return false;
  }
}
