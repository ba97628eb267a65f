import { showValue, UsageError } from '../../../base/index.js';
import type { Peer } from '../../../checks/peer.js';
import { routeTo } from '../../../checks/routes.js';
import { rule } from '../../../checks/rule.js';
import type { Reply } from '../../../session/outcome.js';
import type { Transition } from '../../../spec/machine.js';
import { matches } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import { DialError } from '../../../transport/dial.js';
import { Excused, NotReady, Skipped, Violation } from '../cases/violation.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { judge } from './judge.js';
import { CaseLink } from './link.js';
import { declined, followRoute, playOwnSteps } from './own-steps.js';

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

async function readGreeting(channel: Channel): Promise<void> {
  const { state } = channel;
  const { greeting } = state.run.prepared.manifest;
  if (!greeting || !state.run.capabilities.greets) return;
  // Its wording is for the greeting check: here any first message will do.
  const first = await channel.receive();
  if (first.kind !== 'reply') judge(state, first, [rule(greeting.requirement, { $schema: greeting.schema })]);
  else if (greeting.skipOn !== undefined && matches(greeting.skipOn, first.value, state.scope()))
    declined(state, 'greeting', `The server declined, as it may. It sent ${showValue(first.value)}`);
}

async function shakeHands(channel: Channel, peer: Peer): Promise<void> {
  const { state, pooled } = channel;
  const { manifest, suite } = state.run.prepared;
  if (manifest.handshake) await playOwnSteps(state, pooled, 'handshake');
  state.learn(pooled.variables);
  if (!suite.handshake) return;
  const link = new CaseLink(state, channel);
  await state.supervise("The suite's handshake", async (watch) => suite.handshake?.(watch(link), watch(peer)));
}

/** The way from where the connection really is. A handshake in code, or an unusual reply, may have led anywhere. */
function hopsTo({ run, log }: CaseState, { session }: PooledConnection, goal: string): Transition[] {
  const routes = run.prepared.machine?.routesFrom(session.state ?? '', (name) => run.capabilities.offers(name));
  const hops = routes?.get(goal);
  if (hops) return hops;
  if (log.sawWrongAnswer) throw new Excused(COMMON.answer);
  const why = `The kit knows no way from the state ${session.state} to ${goal}.`;
  throw run.probe.isLearned
    ? new Skipped(why)
    : new UsageError(`${why} The handshake has to end there, or lead towards it.`);
}

/**
 * A new connection, after its stream header, greeting and handshake, in the home state or in `goal`. A suite's
 * handshake gets the peer.
 */
export async function openReady(
  state: CaseState,
  peer: Peer,
  pauseMs?: number,
  goal = state.run.prepared.state,
): Promise<PooledConnection> {
  const { prepared, clock, timing } = state.run;
  const began = clock.now();
  const pooled = await openBare(state, pauseMs);
  // At once, because some servers exit when a connection ends before its header.
  pooled.session.begin();
  const channel = new Channel(state, pooled);
  await readGreeting(channel);
  if (goal === undefined || (routeTo(prepared, goal)?.hasHandshake ?? true)) {
    await shakeHands(channel, peer);
    timing.opened(clock.now() - began);
  }
  if (goal !== undefined) await followRoute(state, pooled, hopsTo(state, pooled, goal));
  pooled.noteHandshakeDone();
  return pooled;
}

/** The connection that the last case left in good order, if there is one in the home state or in `goal`. */
export function reuseIdle(state: CaseState, goal = state.run.prepared.state): PooledConnection | undefined {
  const pooled = state.run.pool.takeIdle(goal);
  if (!pooled) return undefined;
  state.log.inherit(pooled.replies, pooled.sawBadInput);
  state.learn(pooled.variables);
  pooled.session.pushes.clear();
  return adopt(state, pooled);
}

/** Makes the connection the case's own, with all that the server sends on it unasked. */
function adopt(state: CaseState, pooled: PooledConnection): PooledConnection {
  const { prepared, capabilities } = state.run;
  const isLateGreeting = (message: unknown): boolean =>
    !capabilities.greets && pooled.replies === 0 && prepared.fits(prepared.manifest.greeting?.schema, message);
  state.hold(pooled);
  pooled.session.listener = {
    kindOf(message) {
      const kind = pooled.session.kindOf(message);
      return kind === 'reply' && isLateGreeting(message) ? 'greeting' : kind;
    },
    onMessage(message, kind) {
      state.log.noteMessage();
      if (!state.options.isReady && prepared.fits(prepared.manifest.notReady, message.value))
        throw new NotReady(message);
      if (kind === 'push') takePush(state, pooled, message);
    },
    onTransition: (taken) => state.run.coverage.took(taken),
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
