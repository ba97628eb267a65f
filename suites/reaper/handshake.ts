import { ANY_REPLY, type Link, type Peer, rule, showValue, UsageError } from 'tcp-conformance';
import { register, statusOf } from './messages.js';

/** Whether the server answers `register` at all. Unknown until the first connection has shown it. */
const memory = (): { answers?: boolean } => ({});

/** Registers, and takes almost any answer: the `register` checks judge it, and the others should still run. */
export async function handshake(link: Link, peer: Peer): Promise<void> {
  const { identifier } = peer.options;
  const known = peer.shared(memory);
  if (known.answers === false) return;
  const outcome = await link.ask(register(identifier), { keepId: true });
  if (known.answers === undefined && outcome.kind === 'timeout') {
    const next = await link.ask(peer.sample);
    peer.judge(next, [rule('COM-ANSWER', ANY_REPLY)]);
    // The answer to `register` can also have been late.
    known.answers = next.sent === outcome.sent;
    if (known.answers) await link.receive();
    return;
  }
  peer.judge(outcome, [rule(known.answers ? 'RPR-REGISTER' : 'COM-ANSWER', ANY_REPLY)]);
  if (known.answers === undefined) refuseMisuse(statusOf(outcome), identifier);
  known.answers = true;
}

function refuseMisuse(status: unknown, identifier: string | undefined): void {
  if (identifier === undefined && (status === 400 || status === 404)) {
    throw new UsageError(
      `The server has connection classes: it answered register with status ${status}. Name one with --option identifier=NAME.`,
    );
  }
  if (status === 404) {
    throw new UsageError(
      `The server knows no connection class ${showValue(identifier)}: it answered register with status 404. Check --option identifier.`,
    );
  }
}

/** The server may ask too, and may drop a client that does not answer its heartbeat. */
export function answerPush(message: unknown): unknown {
  const { type, id } = message as { type?: unknown; id?: unknown };
  if (typeof id !== 'number') return undefined;
  return { type: 'response', data: type === 'ping' ? { id, status: 200, pong: true } : { id, status: 404 } };
}
