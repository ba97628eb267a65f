import type { ProbeStep } from '../../../generated/kit/manifest.js';
import { catching, UsageError } from '../../base/index.js';
import { stepsToPlay } from '../../checks/play-step.js';
import type { PreparedProtocol } from '../../checks/types.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { fromHex, isSending, rawBytesOf } from '../../spec/messages.js';
import { fillMessage, matches, type Pattern } from '../../spec/pattern/index.js';
import { regexOf } from '../../spec/regex/regex.js';
import { UNIQUE } from '../../spec/steps.js';
import { UniqueNames } from '../../spec/unique-names.js';
import { openSession, Payload } from '../../wire/index.js';

/** A greeting and a few pushes may come before the message that tells. */
const MOST_MESSAGES = 20;
export const MOST_BYTES = 64 * 1024;

/** Whether bytes from a server decode, in the candidate's wire format, to a message that fits a pattern. */
function holdsMessage({ protocol, wire }: ConfiguredProtocol, bytes: Buffer, patterns: readonly Pattern[]): boolean {
  const session = openSession(wire, MOST_BYTES);
  session.feed('server', bytes);
  for (let read = 0; read < MOST_MESSAGES; read++) {
    const next = session.next('server');
    if (next?.kind !== 'message') return false;
    // Where a connection carries one reply, more bytes mean some other protocol.
    if (protocol.manifest.oneRequestPerConnection && next.bytes.length < bytes.length) return false;
    if (patterns.some((pattern) => matches(pattern, next.value, { schemas: protocol.schemas }))) return true;
  }
  return false;
}

/** Whether the bytes are what only this protocol's servers send, whatever they were asked. */
export function hasSignatureOf(candidate: ConfiguredProtocol, bytes: Buffer): boolean {
  return holdsMessage(candidate, bytes, candidate.manifest.probe?.accept ?? []);
}

/** Whether the bytes are some answer of this protocol to its own probe, if not a correct one. */
export function answersProbe(candidate: ConfiguredProtocol, bytes: Buffer): boolean {
  const { probe, operations, error, greeting } = candidate.manifest;
  const text = bytes.toString('latin1');
  if (/^HTTP\/\d|^<!DOCTYPE html/i.test(text)) return false;
  if (probe?.acceptText !== undefined && regexOf(probe.acceptText, '').test(text)) return true;
  const schemas = [error, greeting?.schema, ...Object.values(operations).map(({ reply }) => reply)];
  const expected = Object.values(operations).flatMap(({ reply, expect }) =>
    reply || expect === undefined ? [] : [expect],
  );
  const replies = schemas.flatMap((name) => (name ? [{ $schema: name }] : []));
  return !probe?.accept && holdsMessage(candidate, bytes, [...replies, ...expected]);
}

/** With this, eight probes that all meet silence are over within 10 s. */
const STEP_WAIT_MS = 700;

/** The first message of the handshake, without the secrets: nobody knows yet what server gets it. */
function firstOfHandshake(prepared: PreparedProtocol): Buffer | undefined {
  const { manifest, machine } = prepared;
  const view = prepared.in(machine?.initial);
  const whole = view.scope(undefined, new Map([[UNIQUE, new UniqueNames().next()]]));
  const open = Object.entries(whole.options ?? {}).filter(([key]) => !manifest.options?.[key]?.secret);
  const scope = { ...whole, options: Object.fromEntries(open) };
  const step = stepsToPlay(manifest.handshake ?? [], scope).find(isSending);
  if (!step) return undefined;
  const template = step.sendAll ? step.sendAll[0] : step.send;
  const request = (): unknown =>
    step.sendText === undefined ? fillMessage(template, scope) : new Payload(step.sendText);
  return catching(UsageError, () => rawBytesOf(step, scope, view.wire) ?? view.bytesOf(request()));
}

/** What a protocol's probe sends: the steps that it declares, or how its handshake begins, or an example request. */
export function stepsOf(prepared: PreparedProtocol): { bytes: Buffer; waitMs: number }[] {
  const bytesOf = ({ send, sendText, sendHex }: ProbeStep): Buffer =>
    sendHex === undefined
      ? (prepared.bytesOf(sendText === undefined ? send : new Payload(sendText)) ?? Buffer.alloc(0))
      : fromHex(sendHex);
  const declared = prepared.manifest.probe?.steps;
  if (declared) return declared.map((step) => ({ bytes: bytesOf(step), waitMs: step.waitMs ?? STEP_WAIT_MS }));
  const opening = firstOfHandshake(prepared);
  const requests = opening
    ? [opening]
    : prepared.repeatable.slice(0, 1).map((name) => bytesOf({ send: prepared.sample(name) }));
  const bytes = Buffer.concat([prepared.wire.client.framing.preamble ?? Buffer.alloc(0), ...requests]);
  return [{ bytes, waitMs: STEP_WAIT_MS }];
}
