import { showBytes, showValue } from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import { Payload } from '../../../wire/index.js';
import { describeOutcome } from '../cases/outcome.js';
import { inOwnWords } from '../cases/show.js';

/** A request or a reply, on one line. */
export function showMessage(prepared: PreparedProtocol, message: unknown): string {
  if (message instanceof Payload) return showBytes(Buffer.from(message.content));
  return inOwnWords(prepared, message) ?? showValue(message);
}

export function showOutcome(prepared: PreparedProtocol, outcome: Outcome): string {
  if (outcome.kind === 'reply') return showMessage(prepared, outcome.value);
  return outcome.kind === 'ignored' ? 'no reply' : describeOutcome(outcome, prepared).replaceAll('\n', '; ');
}
