import { grouped } from '../../base/index.js';
import type { ByteQueue } from '../byte-queue.js';
import { emptyPromise, takePayload, UNBOUNDED } from '../lengths.js';
import type { Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { byteCount, describeByte } from '../wording.js';

const ZERO = 0x30;
const COLON = 0x3a;
const COMMA = 0x2c;

/** A decimal length, a colon, the payload and a comma: `5:hello,`. */
export function netstring(): Framing {
  return {
    maxPayload: UNBOUNDED,
    headerLength: (length) => String(length).length + 1,
    frame: (payload) => Buffer.concat([Buffer.from(`${payload.length}:`), payload, Buffer.of(COMMA)]),
    reader: (limit) => ({ read: (queue) => read(queue, limit) }),
    brokenFrames: [
      emptyPromise('a negative length', Buffer.from('-1:')),
      emptyPromise('a length of 2 GiB', Buffer.from(`${2 ** 31 - 1}:`)),
      { name: 'no comma after the payload', bytes: Buffer.from('2:abc') },
    ],
    layout: [
      { name: 'length', note: 'decimal digits, with no leading zero' },
      { name: 'colon', bytes: 1, note: '":"' },
      { name: 'payload' },
      { name: 'comma', bytes: 1, note: '","' },
    ],
  };
}

function read(queue: ByteQueue, limit: number): Buffer | undefined {
  let length = 0;
  let digits = 0;
  for (let byte = queue.at(0); byte !== COLON || digits === 0; byte = queue.at(++digits)) {
    if (byte === undefined) return undefined;
    if (byte < ZERO || byte > ZERO + 9) {
      throw new WireError(`byte ${describeByte(byte)} at offset ${digits} is not a digit of a netstring's length`);
    }
    if (digits > 0 && length === 0) throw new WireError("a netstring's length must not have a leading zero");
    length = length * 10 + byte - ZERO;
    if (length > limit) {
      throw new WireError(`the length says at least ${byteCount(length)}, above the limit of ${grouped(limit)}`);
    }
  }
  const last = queue.at(digits + 1 + length);
  if (last === undefined) return undefined;
  if (last !== COMMA) {
    throw new WireError(`the payload of ${byteCount(length)} is followed by ${describeByte(last)}, not by a comma`);
  }
  const payload = takePayload(queue, digits + 1, length);
  queue.skip(1);
  return payload;
}
