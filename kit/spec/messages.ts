import type { IdSpec, OperationSpec } from '../../generated/kit/manifest.js';
import { type JsonType, memo, valueAt } from '../base/index.js';
import { encodeText, type Wire } from '../wire/index.js';
import type { LayoutFaultKind } from '../wire/layout/spoil.js';
import { fillMessage, optionOf, type Scope } from './pattern/index.js';
import type { Manifest, Step } from './types.js';

/** A schema or a pattern promises a reply. With neither, the server stays silent. */
export function hasReply({ reply, expect }: OperationSpec): boolean {
  return reply !== undefined || expect !== undefined;
}

/** Where an operation's requests and replies hold their id. A request of no operation has the manifest's. */
export function idsOfOperation({ ids, operations }: Manifest, operation: string | undefined): IdSpec | undefined {
  return (operations[operation ?? '']?.ids ?? ids) || undefined;
}

/** Each way in which the protocol's requests hold an id. */
export const idSpecsOf = memo((manifest: Manifest): IdSpec[] => [
  ...new Set([undefined, ...Object.keys(manifest.operations)].flatMap((name) => idsOfOperation(manifest, name) ?? [])),
]);

export const hasIds = (manifest: Manifest): boolean => idSpecsOf(manifest).length > 0;

export function idsIn({ reply: places }: IdSpec, reply: unknown): unknown[] {
  return typeof places === 'string' ? [valueAt(reply, places)] : places.map((place) => valueAt(reply, place));
}

/** The ids that a reply may be carrying. */
export function replyIds(manifest: Manifest, reply: unknown): unknown[] {
  return idSpecsOf(manifest).flatMap((ids) => idsIn(ids, reply));
}

/** What a server may send unasked in some state. */
export function allPushes({ pushes = [], states = {} }: Manifest): string[] {
  return [...new Set([...pushes, ...Object.values(states).flatMap((state) => state.pushes ?? [])])];
}

export type FaultKind =
  'malformed' | 'notAnObject' | 'unknownOperation' | 'missingMember' | 'wrongType' | 'invalidValue' | LayoutFaultKind;

/** What is wrong with a request. */
export interface Fault {
  readonly kind: FaultKind;
  /** The operation that the request would otherwise be. */
  readonly operation?: string;
  /** The JSON Pointer of the member at fault. */
  readonly member?: string;
  /** The type that the member has. */
  readonly sent?: JsonType;
  /** The types that it may have. */
  readonly wanted?: readonly string[];
  /** What is wrong with the bytes, where the request's value does not show it. */
  readonly how?: string;
}

export const OPTION_IN_HEX = /\{options\.([\w-]+)\}/g;

/** The bytes of a `sendHex` or an `expectHex`. */
export function fromHex(hex: string, scope: Scope = {}): Buffer {
  const digits = hex.replace(OPTION_IN_HEX, (_, name) => Buffer.from(String(optionOf(name, scope))).toString('hex'));
  return Buffer.from(digits.replace(/\s/g, ''), 'hex');
}

/** What a `sendHex` or a `sendRaw` writes. */
export function rawBytesOf(step: Step, scope: Scope, { client }: Wire): Buffer | undefined {
  if (step.sendHex !== undefined) return fromHex(step.sendHex, scope);
  if (!('sendRaw' in step)) return undefined;
  return encodeText(String(fillMessage(step.sendRaw, scope) ?? ''), client.codec.charset);
}

/** The name of the connection that a step of a transcript is on. */
export const connectionOf = (step: Step): string => String(step.on ?? 'main');

export const isSending = (step: Step): boolean =>
  Object.entries(step).some(([key, value]) => key.startsWith('send') && (value !== undefined || key === 'send'));
