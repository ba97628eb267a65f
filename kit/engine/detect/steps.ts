import type { ProbeStep } from '../../../generated/kit/manifest.js';
import { Payload } from '../../checks/peer.js';
import { Material } from '../../checks/prepare.js';
import { DEFAULTS, type RunOptions } from '../options.js';
import type { Candidate } from './recognise.js';

/** With this, eight probes that all meet silence are over within 10 s. */
const STEP_WAIT_MS = 700;

export interface Step {
  readonly bytes: Buffer;
  readonly waitMs: number;
}

export function stretchOf({ timeout = DEFAULTS.timeoutMs }: RunOptions): number {
  return Math.max(1, timeout / DEFAULTS.timeoutMs);
}

/** What a protocol's probe sends: the steps that it declares, or its first operation's example. */
export function stepsOf({ protocol, wire }: Candidate, run: RunOptions): Step[] {
  const material = new Material(protocol, {}, run.options ?? {});
  const stretch = stretchOf(run);
  const bytesOf = ({ send, sendText, sendHex }: ProbeStep): Buffer =>
    sendHex === undefined
      ? (material.bytesOf(sendText === undefined ? send : new Payload(sendText)) ?? Buffer.alloc(0))
      : Buffer.from(sendHex.replace(/\s/g, ''), 'hex');
  const declared = protocol.manifest.probe?.steps;
  if (declared)
    return declared.map((step) => ({ bytes: bytesOf(step), waitMs: (step.waitMs ?? STEP_WAIT_MS) * stretch }));
  const requests = material.repeatable.slice(0, 1).map((name) => bytesOf({ send: material.sample(name) }));
  const bytes = Buffer.concat([wire.client.framing.preamble ?? Buffer.alloc(0), ...requests]);
  return [{ bytes, waitMs: STEP_WAIT_MS * stretch }];
}
