import type { ProbeStep } from '../../../generated/kit/manifest.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { Payload } from '../../wire/index.js';

/** With this, eight probes that all meet silence are over within 10 s. */
const STEP_WAIT_MS = 700;

/** What a protocol's probe sends: the steps that it declares, or its first operation's example. */
export function stepsOf(prepared: PreparedProtocol): { bytes: Buffer; waitMs: number }[] {
  const bytesOf = ({ send, sendText, sendHex }: ProbeStep): Buffer =>
    sendHex === undefined
      ? (prepared.bytesOf(sendText === undefined ? send : new Payload(sendText)) ?? Buffer.alloc(0))
      : Buffer.from(sendHex.replace(/\s/g, ''), 'hex');
  const declared = prepared.manifest.probe?.steps;
  if (declared) return declared.map((step) => ({ bytes: bytesOf(step), waitMs: step.waitMs ?? STEP_WAIT_MS }));
  const requests = prepared.repeatable.slice(0, 1).map((name) => bytesOf({ send: prepared.sample(name) }));
  const bytes = Buffer.concat([prepared.wire.client.framing.preamble ?? Buffer.alloc(0), ...requests]);
  return [{ bytes, waitMs: STEP_WAIT_MS }];
}
