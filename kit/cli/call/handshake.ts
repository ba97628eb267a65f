import { systemClock } from '../../base/index.js';
import { stepsToPlay, uniqueIn } from '../../checks/play-step.js';
import type { Outcome } from '../../session/outcome.js';
import type { Session } from '../../session/session.js';
import { fromHex, rawBytesOf } from '../../spec/messages.js';
import { fillMessage, matches, type Pattern, type Scope } from '../../spec/pattern/index.js';
import type { Step } from '../../spec/types.js';
import { Payload } from '../../wire/index.js';
import { withEndings } from './requests.js';

/** The server has answered a step of the handshake with something else than the step expects. */
class Declined extends Error {
  constructor(readonly reply: unknown) {
    super('The handshake did not succeed.');
  }
}

/** Where a handshake is played. `failure` tells why no message came. */
export interface HandshakeSetup {
  readonly session: Session;
  readonly scope: Scope;
  readonly timeoutMs: number;
  failure(outcome: Outcome): Error;
  startTls(): Promise<void>;
}

/** Plays the manifest's handshake as a client would. Steps that only prove something, such as silence, are left out. */
export async function playHandshake(setup: HandshakeSetup): Promise<void> {
  for (const step of stepsToPlay(setup.session.protocol.manifest.handshake ?? [], setup.scope)) await play(setup, step);
}

async function play(setup: HandshakeSetup, step: Step): Promise<void> {
  const { session, scope, timeoutMs, failure } = setup;
  const raw = rawBytesOf(step, scope, session.view.wire);
  if (raw) {
    session.noteRaw(raw);
    session.connection.write(raw);
  } else if ('send' in step || step.sendAll) {
    send(
      session,
      (step.sendAll ?? [step.send]).map((template) => requestOf(setup, template)),
    );
  } else if (step.sendText !== undefined) send(session, [new Payload(step.sendText)]);
  else if ('expect' in step) await expect(setup, step, step.expect);
  else if (step.expectAnyOrder)
    for (const _ of step.expectAnyOrder) await expect(setup, step, { $oneOf: step.expectAnyOrder });
  else if ('expectPush' in step || 'expectOnePush' in step) {
    const isPush = (value: unknown): boolean => matches(step.expectPush ?? step.expectOnePush, value, scope);
    const outcome = session.pushes.take(isPush) ?? (await session.receive(timeoutMs, { isPush }))[0];
    if (outcome.kind !== 'reply') throw failure(outcome);
  } else if (step.expectHex !== undefined) {
    const wanted = fromHex(step.expectHex, scope);
    const got = await session.connection.receiveBytes(wanted.length, timeoutMs);
    if (!Buffer.isBuffer(got)) throw failure(got);
    if (!got.equals(wanted)) throw new Declined(got.toString('hex'));
  } else if (step.startTls) await setup.startTls();
  else if (step.pause !== undefined) await systemClock.sleep(step.pause);
}

function requestOf({ session: { view }, scope }: HandshakeSetup, template: unknown): unknown {
  return withEndings(view, fillMessage(template, scope), uniqueIn(view, template));
}

function send(session: Session, requests: readonly unknown[]): void {
  const parts = requests.map((request) => {
    const sent = session.encode(request, {});
    session.pending.add(sent);
    return sent.bytes;
  });
  session.connection.write(Buffer.concat(parts));
}

async function expect(
  { session, scope, timeoutMs, failure }: HandshakeSetup,
  step: Step,
  pattern: Pattern,
): Promise<void> {
  const fits = (value: unknown): boolean => matches(pattern, value, scope);
  const [outcome] = await session.receive(timeoutMs + (step.waitMs ?? 0), { isReply: fits });
  if (outcome.kind === 'timeout' && step.or?.includes('silence')) return;
  if (outcome.kind !== 'reply') throw failure(outcome);
  if (!fits(outcome.value)) throw new Declined(outcome.value);
}
