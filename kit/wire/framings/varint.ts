import { grouped } from '../../base/index.js';
import type { ByteQueue } from '../byte-queue.js';
import { emptyPromise, takePayload, UNBOUNDED } from '../lengths.js';
import type { Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { byteCount } from '../wording.js';

/** Enough for 64 bits. */
const LONGEST_VARINT = 10;

/** A base-128 length with the low bits first, as before a delimited Protocol Buffers message, then that many bytes. */
export function varint(): Framing {
  return {
    maxPayload: UNBOUNDED,
    headerLength: (length) => header(length).length,
    frame: (payload) => Buffer.concat([header(payload.length), payload]),
    reader: (limit) => ({ read: (queue) => read(queue, limit) }),
    brokenFrames: [
      emptyPromise('a length of 2 GiB', header(2 ** 31 - 1)),
      { name: 'a length that never ends', bytes: Buffer.alloc(16, 0x80) },
    ],
    layout: [
      { name: 'length', note: '7 bits a byte, low bits first; the top bit says that another byte follows' },
      { name: 'payload' },
    ],
  };
}

function header(length: number): Buffer {
  const bytes: number[] = [];
  let rest = length;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push(0x80 | (rest & 0x7f));
  return Buffer.from([...bytes, rest]);
}

function read(queue: ByteQueue, limit: number): Buffer | undefined {
  let length = 0;
  for (let index = 0; index < LONGEST_VARINT; index++) {
    const byte = queue.at(index);
    if (byte === undefined) return undefined;
    length += (byte & 0x7f) * 0x80 ** index;
    if (length > limit) {
      const claim = `${byte < 0x80 ? '' : 'at least '}${byteCount(length)}`;
      throw new WireError(`the varint length says ${claim}, above the limit of ${grouped(limit)}`);
    }
    if (byte < 0x80) return takePayload(queue, index + 1, length);
  }
  throw new WireError(`the varint length does not end within ${LONGEST_VARINT} bytes: each has its top bit set`);
}
