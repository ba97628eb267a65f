// A server may be at its limit, or not ready, when the run begins. What it says then must not be taken for its answer.

import type { Peer } from '../../checks/peer.js';
import type { Outcome } from '../../session/outcome.js';
import type { Attempt } from './cases/attempt.js';
import { BUSY_MS } from './state/admission.js';
import type { RunContext } from './state/context.js';

const HOLD_MS = 100;
const GAP_MS = 250;
/** A server may also read the request before it refuses. This outlasts a limit on connections in a second. */
const REFUSING_MS = 1200;

/** One first request on a new connection. */
export interface Contact {
  readonly attempt: Attempt;
  readonly reply: Outcome | undefined;
  /** The server closed the connection, perhaps after a message, before it had been asked anything. */
  readonly isDropped: boolean;
}

/** Holds a new connection for a moment. Returns the close, if the server ends it by itself. */
export async function unpromptedClose(peer: Peer): Promise<Outcome | undefined> {
  const first = await peer.receive({ waitMs: HOLD_MS });
  if (first.kind === 'timeout') return undefined;
  const last = first.kind === 'closed' ? first : await peer.awaitClose(3 * HOLD_MS);
  // What a server sends unasked, and stays, is for the checks to meet.
  return last.kind === 'closed' ? last : peer.skip('The server speaks first.');
}

/** Asks until the server serves, or has had its time. A wary ask first sees whether the connection is dropped. */
export async function pastLimit(run: RunContext, ask: (isWary: boolean) => Promise<Contact>): Promise<Contact> {
  const { clock, target, settings, admission } = run;
  const began = clock.now();
  const first = await ask(false);
  const { startTimeoutMs = BUSY_MS } = settings;
  const patienceMs = ({ isDropped, attempt }: Contact): number => {
    if (isDropped) return target.restartable ? startTimeoutMs : BUSY_MS;
    // A proxy may read before it finds that there is no server behind it.
    return target.restartable && attempt.violation?.facts.outcome?.kind === 'closed' ? BUSY_MS : REFUSING_MS;
  };
  let last = first;
  while (mayBeRefusal(run, last) && (last === first || clock.now() - began < patienceMs(last))) {
    run.pool.leaveIdle();
    await run.sleep(last === first ? 0 : last.isDropped ? GAP_MS : 2 * GAP_MS);
    last = await ask(true);
    if (last.attempt.skipped) return first;
  }
  if (last !== first && !mayBeRefusal(run, last)) admission.foundLimit();
  return last;
}

function mayBeRefusal({ prepared }: RunContext, { attempt, reply }: Contact): boolean {
  const facts = attempt.violation?.facts;
  if (facts) return !facts.down && facts.outcome?.kind !== 'timeout';
  if (reply?.kind !== 'reply') return false;
  const success = prepared.specOf(reply.sent?.request)?.reply;
  return success === undefined ? prepared.isError(reply.value) : !prepared.fits(success, reply.value);
}
