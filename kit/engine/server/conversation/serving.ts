import { showValue } from '../../../base/index.js';
import type { Peer } from '../../../checks/peer.js';
import type { Outcome } from '../../../session/outcome.js';
import { COMMON } from '../../../spec/requirements.js';
import { describeOutcome } from '../cases/outcome.js';
import { Excused, Violation } from '../cases/violation.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { openReady } from './open.js';

/** A server that has just started may listen well before it answers. */
export const TIMEOUTS_AFTER_START = 5;
/** A server that takes one client at a time may turn the next away until it has noticed that the last has gone. */
const RETRY_GAPS_MS = [10, 40, 150, 400, 900];

/** Leaves every connection of the case, and expects the probe to be answered on a new one. */
export async function expectServing(state: CaseState, peer: Peer, blamed: string, timeouts?: number): Promise<void> {
  const { probe, timing, health, pool } = state.run;
  const gaps = [...RETRY_GAPS_MS];
  // A shortened timeout is no reason to declare a server dead sooner.
  for (let timeoutsLeft = ((timeouts ?? timeoutsToWait(state)) * timing.fullTimeoutMs) / timing.timeoutMs; ; ) {
    state.leaveAll();
    const outcome = await askProbe(state, peer);
    if (probe.isAnswer(outcome, outcome.sent?.request)) return;
    const gapMs = outcome.kind === 'timeout' ? (--timeoutsLeft > 0 ? 0 : undefined) : gaps.shift();
    const answered = outcome.kind === 'reply' || outcome.kind === 'garbled';
    if (gapMs === undefined || answered) {
      if (outcome.kind === 'timeout' && state.timeoutMs >= timing.timeoutMs) health.hung();
      throw new Violation({
        requirement: answered ? blamed : COMMON.survive,
        expected: `the server goes on serving: an answer to ${showValue(probe.request)} on a new connection`,
        actual: `on new connections, ${describeOutcome(outcome)}`,
        signature: `${blamed} ${outcome.kind}`,
        outcome,
        down: !answered,
      });
    }
    if (outcome.kind === 'closed') pool.startBackoff();
    await state.run.sleep(gapMs);
  }
}

/** A JVM that has allocated what a bad length claimed can stand still for seconds, and then go on. */
function timeoutsToWait({ run, timeoutMs }: CaseState): number {
  return run.health.hasHung || timeoutMs < run.timing.timeoutMs ? 2 : 6;
}

async function askProbe(state: CaseState, peer: Peer): Promise<Outcome> {
  try {
    return await new Channel(state, await openReady(state, peer)).ask(state.run.probe.request);
  } catch (error) {
    if (error instanceof Violation && error.facts.outcome) return error.facts.outcome;
    if (error instanceof Excused) return { kind: 'closed', reset: false, unfinished: Buffer.alloc(0) };
    throw error;
  }
}
