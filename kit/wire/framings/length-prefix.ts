import { UsageError } from '../../base/index.js';
import { type Endian, type IntegerType, integerBytes, writeInteger } from '../integers.js';
import { brokenLengths, longestLength, peekLength, refuseTooLong, takePayload, withRoom } from '../lengths.js';
import type { Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { byteCount } from '../wording.js';

export interface LengthPrefixOptions {
  /** 1, 2, 4 (the default) or 8. */
  readonly bytes?: number;
  /** Big by default. */
  readonly endian?: Endian;
  /** The top bit makes a length negative. */
  readonly signed?: boolean;
  /** The length counts its own bytes. */
  readonly includesHeader?: boolean;
}

/** A binary length, then that many bytes. */
export function lengthPrefix(options: LengthPrefixOptions = {}): Framing {
  const { bytes = 4, endian = 'big', signed = false, includesHeader = false } = options;
  if (![1, 2, 4, 8].includes(bytes)) throw new UsageError(`bytes must be 1, 2, 4 or 8, not ${bytes}.`);
  const type: IntegerType = { bytes, signed, endian };
  const own = includesHeader ? bytes : 0;
  const maxPayload = longestLength(type) - own;
  const counted = includesHeader ? 'counts itself and the payload' : "counts the payload's bytes";
  return {
    maxPayload,
    headerLength: () => bytes,
    frame(payload) {
      refuseTooLong(payload, maxPayload);
      const frame = withRoom(bytes, payload);
      writeInteger(frame, 0, type, payload.length + own);
      return frame;
    },
    reader: (limit) => ({
      read(queue) {
        const length = peekLength(queue, 0, type, limit + own);
        if (length === undefined) return undefined;
        if (length < own) {
          throw new WireError(`the length prefix says ${length}, but it must count its own ${byteCount(own)} too`);
        }
        return takePayload(queue, bytes, length - own);
      },
    }),
    brokenFrames: [
      ...brokenLengths(type),
      ...(includesHeader ? [{ name: 'a length shorter than its header', bytes: integerBytes(type, 0) }] : []),
    ],
    layout: [
      { name: 'length', bytes, note: `${signed ? 'signed' : 'unsigned'}, ${endian}-endian; ${counted}` },
      { name: 'payload' },
    ],
  };
}

/** Java's `DataOutput.writeUTF`: an unsigned 16-bit length, then modified UTF-8. */
export function writeUtf(): Framing {
  const framing = lengthPrefix({ bytes: 2 });
  return {
    ...framing,
    charset: 'modified-utf-8',
    layout: [...framing.layout.slice(0, 1), { name: 'payload', note: 'modified UTF-8, at most 65,535 bytes' }],
  };
}
