import type { Peer } from '../../../checks/peer.js';
import { rule } from '../../../checks/rule.js';
import type { Reply } from '../../../session/outcome.js';
import { COMMON } from '../../../spec/requirements.js';
import { DialError } from '../../../transport/dial.js';
import { Violation } from '../cases/violation.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { judge } from './judge.js';
import { CaseLink } from './link.js';

/** A new connection on which nothing has been sent or read. */
export async function openBare(state: CaseState, pauseMs = state.run.admission.pauseMs): Promise<PooledConnection> {
  const { admission, pool, target } = state.run;
  const waitMs = admission.takeTurn();
  if (waitMs > 0) await state.run.sleep(waitMs);
  try {
    return adopt(state, await pool.connect(state.log.trace, pauseMs));
  } catch (error) {
    if (!(error instanceof DialError) || !target.reached) throw error;
    throw new Violation({
      requirement: COMMON.survive,
      expected: 'the server goes on serving',
      actual: `it takes no more connections (${error.message})`,
      signature: `${COMMON.survive} down`,
      down: true,
    });
  }
}

/** A new connection, after its stream header, greeting and handshake. The handshake gets the peer. */
export async function openReady(state: CaseState, peer: Peer, pauseMs?: number): Promise<PooledConnection> {
  const { prepared, capabilities } = state.run;
  const { greeting } = prepared.manifest;
  const pooled = await openBare(state, pauseMs);
  // At once, because some servers exit when a connection ends before its header.
  pooled.session.begin();
  const channel = new Channel(state, pooled);
  if (greeting && capabilities.greets) {
    // Its wording is for the greeting check: here any first message will do.
    const first = await channel.receive();
    if (first.kind !== 'reply') judge(state, first, [rule(greeting.requirement, { $schema: greeting.schema })]);
  }
  if (prepared.suite.handshake) {
    const link = new CaseLink(state, async () => channel);
    await state.supervise("The suite's handshake", async (watch) =>
      prepared.suite.handshake?.(watch(link), watch(peer)),
    );
  }
  pooled.noteHandshakeDone();
  return pooled;
}

/** The connection that the last case left in good order, if there is one. */
export function reuseIdle(state: CaseState): PooledConnection | undefined {
  const pooled = state.run.pool.takeIdle();
  if (pooled) state.log.inherit(pooled.replies, pooled.sawBadInput);
  return pooled && adopt(state, pooled);
}

/** Makes the connection the case's own, with all that the server sends on it unasked. */
function adopt(state: CaseState, pooled: PooledConnection): PooledConnection {
  const { prepared, capabilities } = state.run;
  const isLateGreeting = (message: unknown): boolean =>
    !capabilities.greets && pooled.replies === 0 && prepared.fits(prepared.manifest.greeting?.schema, message);
  state.hold(pooled);
  pooled.session.listener = {
    kindOf(message) {
      const kind = prepared.kindOf(message);
      return kind === 'reply' && isLateGreeting(message) ? 'greeting' : kind;
    },
    onMessage(message, kind) {
      state.log.noteMessage();
      if (kind === 'push') takePush(state, pooled, message);
    },
  };
  return pooled;
}

function takePush(state: CaseState, { session: { connection }, sawBadInput }: PooledConnection, push: Reply): void {
  const { suite } = state.run.prepared;
  const rules = suite.pushRules?.filter(({ requirement }) => state.check.requirements.includes(requirement));
  // Any answer to bad input may be allowed, also one that looks like a push.
  if (rules && !sawBadInput) judge(state, push, rules);
  const answer = suite.answerPush?.(push.value);
  if (answer !== undefined && !connection.congested) connection.write(connection.wire.encode('client', answer));
}
