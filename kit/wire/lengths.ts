// What the framings that state a length have in common.
import { grouped } from '../base/index.js';
import type { ByteQueue } from './byte-queue.js';
import { type IntegerType, integerBytes, integerRange, readExactInteger, readInteger } from './integers.js';
import type { BrokenFrame } from './types.js';
import { WireError } from './wire-error.js';
import { byteCount, quoted } from './wording.js';

/** The `maxPayload` of a framing that sets no bound of its own. */
export const UNBOUNDED = Number.MAX_SAFE_INTEGER;

export function longestLength(type: IntegerType): number {
  return Math.min(Number(integerRange(type).max), UNBOUNDED);
}

export function refuseTooLong(payload: Buffer, most: number): void {
  if (payload.length > most) {
    throw new WireError(`${byteCount(payload.length)} do not fit: the length can count at most ${grouped(most)}`);
  }
}

/** The length at an offset of the queue, or undefined until it is whole. Refuses one below 0 or above the limit. */
export function peekLength(
  queue: ByteQueue,
  offset: number,
  type: IntegerType,
  limit: number,
  name = 'the length prefix',
): number | undefined {
  if (queue.length < offset + type.bytes) return undefined;
  const length = readInteger(queue, offset, type);
  if (length >= 0 && length <= limit) return length;
  const exact = readExactInteger(queue, offset, type);
  const fault =
    length < 0 ? `is negative (${grouped(exact)})` : `says ${byteCount(exact)}, above the limit of ${grouped(limit)}`;
  throw new WireError(`${name} ${fault}${likelyCause(queue.peek(offset + type.bytes).subarray(offset), type, limit)}`);
}

function likelyCause(bytes: Buffer, type: IntegerType, limit: number): string {
  if (type.bytes < 2) return '';
  const endian = type.endian === 'big' ? 'little' : 'big';
  const swapped = readInteger(bytes, 0, { ...type, endian });
  const text = bytes.toString('latin1');
  if (type.bytes > 2 && /^[ -~\t\r\n]+$/.test(text)) {
    return `; its bytes are the text ${quoted(text)}, so a length is missing or the one before was too small`;
  }
  return swapped >= 0 && swapped <= limit ? `; read as ${endian}-endian it would be ${grouped(swapped)}` : '';
}

/** The payload after a header, or undefined until all of it has come. */
export function takePayload(queue: ByteQueue, header: number, length: number): Buffer | undefined {
  if (queue.length < header + length) return undefined;
  queue.skip(header);
  return queue.take(length);
}

/** A copy of the payload with room for a header, which the caller fills. */
export function withRoom(header: number, payload: Buffer): Buffer {
  const frame = Buffer.allocUnsafe(header + payload.length);
  frame.set(payload, header);
  return frame;
}

/** A header that promises far more than follows it. */
export function emptyPromise(name: string, header: Buffer): BrokenFrame {
  return { name, bytes: Buffer.concat([header, Buffer.from('abc')]) };
}

/** The lengths that a field of this type should not hold, each after `before`. */
export function brokenLengths(type: IntegerType, before: Buffer = Buffer.alloc(0)): BrokenFrame[] {
  const claim = (name: string, length: bigint): BrokenFrame =>
    emptyPromise(name, Buffer.concat([before, integerBytes(type, length)]));
  const largest = claim('the largest length', integerRange(type).max);
  return type.signed ? [claim('a negative length', -1n), largest] : [largest];
}
