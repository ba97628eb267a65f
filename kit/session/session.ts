import type { Outcome } from '../checks/peer.js';
import type { Talk } from '../engine/server/cases/case-state.js';
import { judge } from '../engine/server/conversation/judge.js';
import type { Line } from '../engine/server/state/pooled-connection.js';
import { matches, type Pattern } from '../spec/pattern/index.js';
import type { Decoded } from '../wire/index.js';
import type { Silence } from './connection.js';

const KEPT_PUSHES = 64;

export interface Wanted {
  /** An interim reply or a farewell that fits this is returned like any reply. */
  readonly reply?: Pattern;
  /** A push that fits this ends the wait. */
  readonly push?: Pattern;
}

export function toOutcome(received: Decoded | Silence, waitedMs: number, lastPush?: unknown): Outcome {
  switch (received.kind) {
    case 'message':
      return { kind: 'reply', value: received.value, bytes: received.bytes };
    case 'bad-payload':
    case 'bad-frame':
      return { ...received, kind: 'garbled' };
    case 'closed':
      return received;
    case 'timeout':
      return { ...received, waitedMs, lastPush };
  }
}

/** The next thing on a line that bears on a request. What the server may send unasked is dealt with here. */
export async function nextOutcome(talk: Talk, line: Line, waitMs: number, wanted: Wanted = {}): Promise<Outcome> {
  const { material } = talk.exam;
  const { manifest, protocol } = material;
  const { connection } = line;
  const isWanted = (pattern: Pattern, value: unknown): boolean =>
    pattern !== undefined && matches(pattern, value, { schemas: protocol.schemas, variables: talk.variables });
  let deadline: number | undefined;
  let farewell: Outcome | undefined;
  let lastPush: unknown;
  for (;;) {
    let received: Decoded | Silence | undefined = connection.poll();
    if (!received) {
      deadline ??= performance.now() + waitMs;
      // Unasked messages without end do not put the deadline off.
      const overdue = (farewell || lastPush !== undefined) && performance.now() > deadline;
      received = overdue ? { kind: 'timeout', unfinished: Buffer.alloc(0) } : await connection.receive(deadline);
      talk.exam.signal?.throwIfAborted();
      if (received.kind === 'timeout' && waitMs > 0.9 * talk.exam.timeoutMs) talk.exam.timeouts++;
    }
    const outcome = toOutcome(received, waitMs, lastPush);
    if (outcome.kind !== 'reply') return outcome.kind === 'closed' ? outcome : (farewell ?? outcome);
    talk.heard = true;
    const { value } = outcome;
    if (manifest.pushes?.some((schema) => material.fits(schema, value))) {
      takePush(talk, line, outcome);
      if (isWanted(wanted.push, value)) return outcome;
      if (line.pushes.push(value) > KEPT_PUSHES) line.pushes.shift();
      lastPush = value;
    } else if (material.fits(manifest.farewell, value) && !isWanted(wanted.reply, value)) farewell ??= outcome;
    else if (material.fits(manifest.interim, value) && !isWanted(wanted.reply, value)) lastPush = value;
    else if (!talk.exam.greets && line.replies === 0 && material.fits(manifest.greeting?.schema, value)) continue;
    // A farewell that no close follows is a stray message.
    else return farewell ?? outcome;
  }
}

function takePush(talk: Talk, { connection, sawBadInput }: Line, push: Outcome & { kind: 'reply' }): void {
  const { suite } = talk.exam.material;
  const rules = suite.pushRules?.filter(({ requirement }) => talk.check.requirements.includes(requirement));
  // Any answer to bad input may be allowed, also one that looks like a push.
  if (rules && !sawBadInput) judge(talk, push, rules);
  const answer = suite.answerPush?.(push.value);
  if (answer !== undefined && !connection.congested) connection.write(connection.session.encode('client', answer));
}
