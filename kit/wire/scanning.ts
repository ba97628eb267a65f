// What the framings that look for the end of a message have in common.
import { UsageError } from '../base/index.js';
import { ByteQueue } from './byte-queue.js';
import type { BrokenFrame, FrameReader } from './types.js';
import { WireError } from './wire-error.js';
import { byteCount } from './wording.js';

export const WHITESPACE = ' \t\r\n';

/** The bytes that a reader skips between messages. */
export function fillerBytes(ignore: string): ReadonlySet<number | undefined> {
  const bytes = Buffer.from(ignore);
  if (bytes.length !== ignore.length) throw new UsageError('ignore may hold only ASCII characters.');
  return new Set(bytes);
}

export function discardFiller(queue: ByteQueue, filler: ReadonlySet<number | undefined>): void {
  let count = 0;
  while (filler.has(queue.at(count))) count++;
  if (count > 0) queue.discard(count);
}

export function noEndWithin(limit: number, end: string): WireError {
  return new WireError(`no ${end} came within the limit of ${byteCount(limit)}`);
}

/** For a payload that is its own frame: refuses it unless a reader finds one message in it, and only filler besides. */
export function oneWholeFrame(payload: Buffer, reader: FrameReader, what: string): Buffer {
  const queue = new ByteQueue();
  queue.push(payload);
  if (reader.read(queue) === undefined) throw new WireError(`a reader would wait for the end of this ${what}`);
  const after = queue.length;
  if (after > 0 && (reader.read(queue) !== undefined || queue.length > 0)) {
    throw new WireError(`a reader would take the last ${byteCount(after)} for another ${what}`);
  }
  return payload;
}

/** 128 KiB of letters after `opening`: more than the usual line buffer holds. */
export function endlessRun(name: string, opening = '', letter = 'a'): BrokenFrame {
  return {
    name,
    // Made when asked for, as most users of a framing never send it.
    get bytes(): Buffer {
      return Buffer.from(opening + letter.repeat(128 * 1024));
    },
  };
}
