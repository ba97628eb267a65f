import { isUtf8 } from 'node:buffer';
import { catching, UsageError } from '../../base/index.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { connectionOf, fromHex } from '../../spec/messages.js';
import { exactly, fillMessage } from '../../spec/pattern/index.js';
import type { Step, Transcript } from '../../spec/types.js';
import { Payload } from '../../wire/index.js';
import { utf8Bytes } from './readings.js';
import { References } from './references.js';
import type { Secrets } from './secrets.js';

/** Hex that reads an option was written by the suite's author, and holds no secret. */
const isBytes = (hex: string | undefined): hex is string => hex !== undefined && !hex.includes('{');

const PATTERNS = ['expect', 'skipOn', 'expectAnyOrder', 'expectPush', 'expectNoPush', 'expectOnePush'] as const;

/**
 * The transcript with a reference to its option in place of each secret, so that it replays when that is given again.
 * It is not exact if a secret had a spelling for which there is no reference. That one is starred.
 */
export function hideInTranscript(
  transcript: Transcript,
  secrets: Secrets,
  protocol: ConfiguredProtocol,
): { transcript: Transcript; isExact: boolean } {
  if (secrets.isEmpty) return { transcript, isExact: true };
  const references = new References(secrets, protocol.scope());
  const { options: given = {}, steps, ...rest } = transcript;
  // Another option may hold a secret too, as a user's name does that is also the password.
  const open = Object.entries(given).filter(([, value]) => !references.holdsSecret(value));
  const needed = [
    ...secrets.all.map(({ key }) => key),
    ...Object.keys(given).filter((key) => references.holdsSecret(given[key])),
  ];
  const hidden = withSecretsUncut(steps, secrets).map((step) => hideInStep(step, references, protocol));
  return {
    transcript: {
      ...rest,
      ...(open.length > 0 && { options: Object.fromEntries(open) }),
      onlyWith: { ...rest.onlyWith, ...Object.fromEntries(needed.map((key) => [key, true as const])) },
      steps: hidden,
    },
    isExact: references.isExact,
  };
}

/** Where a message goes out in parts, a cut inside a secret moves to the secret's end. */
function withSecretsUncut(steps: readonly Step[], secrets: Secrets): Step[] {
  const result: Step[] = [];
  for (let at = 0; at < steps.length; ) {
    const run = writesFrom(steps, at);
    at += run.length;
    const parts = run.map(({ sendHex }) => fromHex(isBytes(sendHex) ? sendHex : ''));
    const whole = Buffer.concat(parts);
    const hidden = run.length > 1 ? secrets.hideBytes(whole) : whole;
    if (hidden.equals(whole)) {
      result.push(...run);
      continue;
    }
    const isSecret = (offset: number): boolean => hidden[offset] === '*'.charCodeAt(0);
    let [sent, end] = [0, 0];
    for (const [index, { note, ...step }] of run.entries()) {
      end += parts[index]?.length ?? 0;
      let cut = Math.max(end, sent);
      while (isSecret(cut - 1) && isSecret(cut)) cut++;
      if (step.sendHex === undefined) {
        if (result.at(-1)?.pause === undefined) result.push(step);
      } else if (cut > sent) result.push({ ...step, sendHex: whole.toString('hex', sent, cut) });
      if (step.sendHex !== undefined) sent = cut;
    }
  }
  return result;
}

/** The step, and if it writes bytes, the pauses and the writes on its connection that follow it. */
function writesFrom(steps: readonly Step[], first: number): Step[] {
  const head = steps[first] as Step;
  const goesOn = (step: Step | undefined): boolean =>
    step?.pause !== undefined || (isBytes(step?.sendHex) && connectionOf(step ?? {}) === connectionOf(head));
  let end = first + 1;
  while (isBytes(head.sendHex) && goesOn(steps[end])) end++;
  return steps.slice(first, end);
}

function hideInStep(given: Step, references: References, protocol: ConfiguredProtocol): Step {
  if ([given.sendHex, given.expectHex].some((hex) => hex !== undefined && !isBytes(hex))) return given;
  const { sendHex, sendText, expectHex, ...rest } = asBytesIfBetter(given, references, protocol);
  const step = { ...rest } as Record<string, unknown>;
  if (given.note !== undefined) step.note = references.secrets.hide(given.note, 'data');
  if (given.steps) step.steps = given.steps.map((each) => hideInStep(each, references, protocol));
  for (const key of ['send', 'sendAll', 'sendRaw']) if (key in step) step[key] = references.forValue(step[key], 'send');
  for (const key of PATTERNS) if (key in step) step[key] = references.forValue(step[key], 'expect');
  const framed = references.holdsSecret(sendText) ? protocol.bytesOf(new Payload(sendText ?? '')) : undefined;
  const hex = sendHex ?? framed?.toString('hex');
  const { note, ...action } = step;
  return {
    ...(hex !== undefined && hideInWrite(hex, references, protocol)),
    ...(hex === undefined && sendText !== undefined && { sendText: references.secrets.hide(sendText, 'data') }),
    ...(expectHex !== undefined && { expectHex: referInHex(expectHex, references) ?? starred(expectHex, references) }),
    ...action,
    ...(note !== undefined && { note }),
  } as Step;
}

/** A message may hold a secret as no reference spells it, as a field of bytes does in hex. Its bytes have it as it is. */
function asBytesIfBetter(step: Step, { secrets, scope }: References, protocol: ConfiguredProtocol): Step {
  const { send, ...rest } = step;
  const trial = new References(secrets, scope);
  trial.forValue(send, 'send');
  const bytes = trial.isExact ? undefined : catching(UsageError, () => protocol.bytesOf(fillMessage(send, scope)));
  return bytes && referInHex(bytes.toString('hex'), trial)?.includes('{')
    ? { ...rest, sendHex: bytes.toString('hex') }
    : step;
}

/** The same bytes as hex if that can be, or else as the message or the text that they spell. */
function hideInWrite(hex: string, references: References, protocol: ConfiguredProtocol): Step {
  const { secrets, scope } = references;
  const bytes = fromHex(hex, scope);
  const read = protocol.sessionAfter(bytes, bytes.length + 1024).next('client');
  const message = read?.kind === 'message' && references.holdsSecret(read.value) ? read.value : undefined;
  const sendHex = referInHex(hex, references);
  // Under a cipher the bytes do not show the secret that the message holds.
  if (sendHex !== undefined && (sendHex !== hex || message === undefined)) return { sendHex };
  const trial = new References(secrets, scope);
  const send = message === undefined ? undefined : trial.forValue(exactly(message), 'send');
  const rewritten =
    send === undefined ? undefined : catching(UsageError, () => protocol.bytesOf(fillMessage(send, scope)));
  if (trial.isExact && rewritten && (protocol.wire.client.transform || rewritten.equals(bytes))) return { send };
  const sendRaw = isUtf8(bytes) && sendHex === undefined ? references.forText(bytes.toString()) : undefined;
  return sendRaw === undefined ? { sendHex: starred(hex, references) } : { sendRaw };
}

/** Undefined if a secret is in it in another spelling than UTF-8. */
function referInHex(hex: string, { secrets, scope }: References): string | undefined {
  const parts = secrets.split(fromHex(hex, scope).toString('latin1'), utf8Bytes);
  const rest = Buffer.from(parts.map((part) => (typeof part === 'string' ? part : '*')).join(''), 'latin1');
  if (!secrets.hideBytes(rest).equals(rest)) return undefined;
  if (parts.every((part) => typeof part === 'string')) return hex;
  return parts
    .map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1').toString('hex') : `{options.${part.key}}`))
    .join(' ');
}

function starred(hex: string, references: References): string {
  references.isExact = false;
  return references.secrets.hideBytes(fromHex(hex, references.scope)).toString('hex');
}
