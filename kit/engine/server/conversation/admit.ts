import type { Peer } from '../../../checks/peer.js';
import type { Outcome } from '../../../session/outcome.js';
import { COMMON } from '../../../spec/requirements.js';
import { Excused, NotReady, TurnedAway, Violation } from '../cases/violation.js';
import { RETRY_GAPS_MS } from '../state/admission.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { openReady } from './open.js';

export interface Knock {
  /** Present if the probe was answered on it. */
  readonly pooled?: PooledConnection;
  readonly outcome: Outcome;
  /** The server has said that it is still starting. */
  readonly isStarting?: boolean;
}

/** Asks the probe on a new connection, and again on another for as long as the server may be turning them away. */
export async function knock(state: CaseState, peer: Peer): Promise<Knock> {
  const { admission, pool } = state.run;
  let waitedMs = 0;
  let taken: number | undefined;
  for (let tries = 0; ; tries++) {
    const { pooled, outcome, isStarting } = await askProbe(state, peer);
    if (isStarting) return { outcome, isStarting };
    // With others open, the wait may have been for one of them to leave.
    if (pooled && tries > 0) admission.foundLimit(pool.openCount === 1 ? waitedMs : 0, taken);
    const gapMs = RETRY_GAPS_MS[tries];
    if (pooled || outcome.kind === 'timeout' || gapMs === undefined) return { outcome, ...(pooled && { pooled }) };
    const before = admission.takeBack();
    taken ??= before;
    await state.run.sleep(gapMs);
    waitedMs += gapMs;
  }
}

/** A new connection in place of a used one, so it may be vetted. */
export async function openAdmitted(state: CaseState, peer: Peer): Promise<PooledConnection> {
  const { admission, capabilities, pool } = state.run;
  if (admission.vets && capabilities.takesSecondRequest !== false) {
    const { pooled, outcome } = await knock(state, peer);
    if (pooled && (await takesAnother(state, pooled))) {
      pooled.noteHandshakeDone();
      return pooled;
    }
    const isAtLimit = !pooled && outcome.kind !== 'timeout' && pool.openCount > 0;
    if (isAtLimit && state.requirement !== COMMON.concurrent) throw new TurnedAway();
  }
  return openReady(state, peer);
}

/** Vetting uses up the connection of a server that closes after one request, and no check may have found that yet. */
async function takesAnother(state: CaseState, pooled: PooledConnection): Promise<boolean> {
  const { capabilities, probe } = state.run;
  if (capabilities.takesSecondRequest) return true;
  const outcome = await new Channel(state, pooled).ask(probe.request);
  const isAnswered = probe.isAnswer(outcome, outcome.sent?.request);
  capabilities.foundSecondRequest(isAnswered);
  if (!isAnswered) state.dropFrom(state.connections.length - 1);
  return isAnswered;
}

async function askProbe(state: CaseState, peer: Peer): Promise<Knock> {
  const { probe, capabilities } = state.run;
  const held = state.connections.length;
  let outcome: Outcome;
  let isStarting = false;
  try {
    const pooled = await openReady(state, peer, capabilities.keepsConnections ? 0 : undefined);
    outcome = await new Channel(state, pooled).ask(probe.request);
    if (probe.isAnswer(outcome, outcome.sent?.request)) {
      pooled.noteWorking();
      return { pooled, outcome };
    }
  } catch (error) {
    isStarting = error instanceof NotReady;
    if (error instanceof NotReady) outcome = error.outcome;
    else if (error instanceof Excused) outcome = { kind: 'closed', reset: false, unfinished: Buffer.alloc(0) };
    else if (error instanceof Violation && error.facts.outcome) outcome = error.facts.outcome;
    else throw error;
  }
  state.dropFrom(held);
  return { outcome, isStarting };
}
