import { showValue, UsageError } from '../../../base/index.js';
import type { Peer } from '../../../checks/peer.js';
import type { Outcome } from '../../../session/outcome.js';
import { COMMON } from '../../../spec/requirements.js';
import { describeOutcome } from '../cases/outcome.js';
import { Violation } from '../cases/violation.js';
import { BUSY_MS } from '../state/admission.js';
import { knock } from './admit.js';
import type { CaseState } from './case-state.js';

/** A server that has just started may listen well before it answers. */
export const TIMEOUTS_AFTER_START = 5;

/** Pauses, unless a server that says that it is not ready has had its time. Only at its start may that be long. */
async function waitsOn({ run }: CaseState, outcome: Outcome, waitedMs: number, isAtStart: boolean): Promise<boolean> {
  const limitMs = isAtStart ? (run.settings.startTimeoutMs ?? BUSY_MS) : BUSY_MS;
  if (waitedMs < limitMs) await run.sleep(Math.min(10 + waitedMs / 4, 500));
  else if (isAtStart) {
    const said = describeOutcome(outcome, run.prepared);
    throw new UsageError(
      `The server was still not ready after ${Math.round(limitMs / 1000)} s. --start-timeout allows longer. It said: ${said}`,
    );
  }
  return waitedMs < limitMs;
}

/** Leaves every connection of the case, and expects the probe to be answered on a new one. */
export async function expectServing(state: CaseState, peer: Peer, blamed: string, timeouts?: number): Promise<void> {
  const { probe, timing, health, admission, clock } = state.run;
  const isWhole = state.timeoutMs >= timing.timeoutMs;
  // A JVM that has allocated what a bad length claimed can stand still for seconds, and then go on.
  let timeoutsLeft = timeouts ?? (health.hasHung || !isWhole ? 2 : 6);
  const mayBeBusyUntil = clock.now() + (timeouts !== undefined || admission.isLimited ? BUSY_MS : 0);
  const began = clock.now();
  state.dropFrom(0);
  for (;;) {
    const { pooled, outcome, isStarting } = await knock(state, peer);
    if (pooled) return;
    if (isStarting && (await waitsOn(state, outcome, clock.now() - began, timeouts !== undefined))) continue;
    if (outcome.kind === 'timeout' ? --timeoutsLeft > 0 : clock.now() < mayBeBusyUntil) continue;
    if (outcome.kind === 'timeout' && isWhole) health.hung();
    const answered = outcome.kind === 'reply' || outcome.kind === 'garbled';
    throw new Violation({
      requirement: answered ? blamed : COMMON.survive,
      expected: `the server goes on serving: an answer to ${showValue(probe.request)} on a new connection`,
      actual: `on new connections, ${describeOutcome(outcome, state.run.prepared)}`,
      signature: `${blamed} ${outcome.kind}`,
      outcome,
      down: !answered,
    });
  }
}
