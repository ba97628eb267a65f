import { catching, isObject, itemsOf, mapMembers } from '../base/index.js';
import type { PreparedProtocol } from '../checks/types.js';
import { isMatcherName, type Pattern } from '../spec/pattern/pattern.js';
import type { Step } from '../spec/types.js';
import { decodeText, Payload, WireError } from '../wire/index.js';
import type { TapeMessage } from './decode.js';

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Four bytes to a group. */
export const hexOf = (bytes: Buffer): string => bytes.toString('hex').replace(/.{8}(?!$)/g, '$& ');

/** A value as a transcript has to write it, so that nothing in it is taken for a matcher. */
export function literal(value: unknown): Pattern {
  if (Array.isArray(value)) return itemsOf(value).map(literal);
  if (typeof value === 'number' && !Number.isFinite(value)) return { $type: 'number' };
  if (!isObject(value)) return value;
  return Object.keys(value).some(isMatcherName) ? { $literal: value } : mapMembers(value, literal);
}

/** The most readable step that makes the server read what the client sent. */
export function sendStep(prepared: PreparedProtocol, message: TapeMessage & { did: 'message' | 'bytes' }): Step {
  const { bytes, payload } = message;
  const text = payload && textOf(prepared, payload);
  if (message.did === 'message' && isWritable(message.value)) {
    if (!payload || meansTheSame(prepared, message.value, payload, text)) return { send: literal(message.value) };
  }
  const framed = text === undefined ? undefined : prepared.bytesOf(new Payload(text));
  const isSame = framed && (message.did === 'message' || framed.equals(bytes));
  return isSame ? { sendText: text } : { sendHex: hexOf(bytes) };
}

function isWritable(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).every(isWritable);
  return typeof value !== 'number' || Number.isFinite(value);
}

/** Layout is no part of a message. But `1.0` or a name given twice may be why it was sent. */
function meansTheSame(prepared: PreparedProtocol, value: unknown, payload: Buffer, text: string | undefined): boolean {
  if (!prepared.bytesOf(value)) return false;
  const ours = prepared.payloadOf(value);
  if (ours.equals(payload)) return true;
  if (!prepared.isJson) return text !== undefined && prepared.operationOf(value) !== undefined;
  const tokens = (json = ''): string =>
    String((json.match(JSON_TOKEN) ?? []).map((token) => (token.startsWith('"') ? '"' : token)).sort());
  return tokens(text) === tokens(textOf(prepared, ours));
}

function textOf({ wire }: PreparedProtocol, payload: Buffer): string | undefined {
  const { charset } = wire.client.codec;
  return charset && catching(WireError, () => decodeText(payload, charset));
}
