import { grouped, UsageError } from '../../base/index.js';
import { takePayload } from '../lengths.js';
import type { BrokenFrame, Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { byteCount } from '../wording.js';

/** Messages that all have the same size, with nothing between them. */
export function fixedSize(bytes: number): Framing {
  if (!Number.isSafeInteger(bytes) || bytes < 1) throw new UsageError(`bytes must be 1 or more, not ${bytes}.`);
  return {
    maxPayload: bytes,
    headerLength: () => 0,
    frame(payload) {
      if (payload.length === bytes) return payload;
      throw new WireError(`the payload has ${byteCount(payload.length)}, but every message has ${grouped(bytes)}`);
    },
    reader: (limit) => ({
      read(queue) {
        if (bytes <= limit || queue.length === 0) return takePayload(queue, 0, bytes);
        throw new WireError(`a message has ${byteCount(bytes)}, above the limit of ${grouped(limit)}`);
      },
    }),
    brokenFrames: [junk(bytes)],
    layout: [{ name: 'payload', bytes }],
  };
}

/** Where a message states no length, the worst that can come is nonsense that stops short. */
export function junk(messageSize: number): BrokenFrame {
  const size = Math.min(Math.max(1, messageSize - 1), 1024);
  return { name: 'nonsense in place of a message', bytes: Buffer.alloc(size, 0xff) };
}
