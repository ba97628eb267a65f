import type { ByteQueue } from '../byte-queue.js';
import { UNBOUNDED } from '../lengths.js';
import { discardFiller, endlessRun, fillerBytes, noEndWithin, oneWholeFrame, WHITESPACE } from '../scanning.js';
import type { FrameReader, Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { describeByte } from '../wording.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const FILLER = fillerBytes(WHITESPACE);

/** Looks at the bytes from an offset on, and returns the value's length once its end is among them. */
type Scanner = (bytes: Buffer, from: number) => number | undefined;

/** JSON values back to back, with any whitespace between them. It finds each end; the codec judges the rest. */
export function jsonStream(): Framing {
  return {
    maxPayload: UNBOUNDED,
    headerLength: () => 0,
    frame: (payload) => oneWholeFrame(payload, reader(UNBOUNDED), 'JSON value'),
    reader,
    brokenFrames: [
      { name: 'a closing brace that nothing opened', bytes: Buffer.from('}') },
      endlessRun('a long string that never ends', '{"a":"'),
    ],
    layout: [{ name: 'JSON value', note: 'ends where its brackets close; whitespace may follow' }],
  };
}

function reader(limit: number): FrameReader {
  let scanner: Scanner | undefined;
  let scanned = 0;
  return {
    read(queue: ByteQueue) {
      discardFiller(queue, FILLER);
      const first = queue.at(0);
      if (first === undefined) return undefined;
      scanner ??= scannerFor(first);
      const bytes = queue.peek(limit + 1);
      const length = scanner(bytes, scanned);
      if ((length ?? bytes.length) > limit) throw noEndWithin(limit, 'end of the JSON value');
      scanned = length === undefined ? bytes.length : 0;
      if (length === undefined) return undefined;
      scanner = undefined;
      return queue.take(length);
    },
  };
}

function scannerFor(first: number): Scanner {
  const character = String.fromCharCode(first);
  if ('{["'.includes(character)) return nestingScanner();
  if ('-0123456789'.includes(character)) return scanNumber;
  const literal = ['true', 'false', 'null'].find((word) => word.startsWith(character));
  if (literal === undefined) throw new WireError(`byte ${describeByte(first)} cannot start a JSON value`);
  return (bytes) => {
    const word = bytes.toString('latin1', 0, literal.length);
    if (!literal.startsWith(word)) throw new WireError(`a bare word that starts like ${literal} is not a JSON value`);
    return word === literal ? literal.length : undefined;
  };
}

function scanNumber(bytes: Buffer, from: number): number | undefined {
  for (let offset = from; offset < bytes.length; offset++) {
    if (!'0123456789+-.eE'.includes(String.fromCharCode(bytes.readUInt8(offset)))) return offset;
  }
  return undefined;
}

function nestingScanner(): Scanner {
  let depth = 0;
  let inString = false;
  let escaped = false;
  return (bytes, from) => {
    for (let offset = from; offset < bytes.length; offset++) {
      const byte = bytes[offset];
      if (escaped) escaped = false;
      else if (byte === QUOTE) inString = !inString;
      else if (inString) escaped = byte === BACKSLASH;
      else if (byte === 0x7b || byte === 0x5b) depth++;
      else if (byte === 0x7d || byte === 0x5d) depth--;
      if (depth === 0 && !inString) return offset + 1;
    }
    return undefined;
  };
}
