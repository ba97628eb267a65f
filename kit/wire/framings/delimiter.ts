import { UsageError } from '../../base/index.js';
import { UNBOUNDED } from '../lengths.js';
import { discardFiller, endlessRun, fillerBytes, noEndWithin } from '../scanning.js';
import type { FrameReader, Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { describeByte, quoted } from '../wording.js';

export interface DelimiterOptions {
  /** What ends a message, written as UTF-8. LF by default. */
  readonly delimiter?: string;
  /** With `any`, a reader takes LF and CRLF alike. `exact` by default. */
  readonly lineEnd?: 'exact' | 'any';
  /** ASCII characters that a reader skips between messages. */
  readonly ignore?: string;
}

const CR = 0x0d;

/** A payload, then a delimiter. */
export function delimiter({ delimiter: text = '\n', lineEnd = 'exact', ignore = '' }: DelimiterOptions = {}): Framing {
  if (text === '') throw new UsageError('delimiter must not be empty.');
  const anyLineEnd = lineEnd === 'any';
  if (anyLineEnd && text !== '\n' && text !== '\r\n') {
    throw new UsageError(`lineEnd "any" needs the delimiter "\\n" or "\\r\\n", not ${quoted(text)}.`);
  }
  const written = Buffer.from(text);
  const sought = anyLineEnd ? Buffer.from('\n') : written;
  // Looking for a number is several times quicker than for a buffer.
  const needle = sought.length === 1 ? sought.readUInt8(0) : sought;
  const name = anyLineEnd ? 'line end' : `delimiter ${quoted(text)}`;
  const filler = fillerBytes(ignore);

  function frame(payload: Buffer): Buffer {
    const bytes = Buffer.allocUnsafe(payload.length + written.length);
    bytes.set(payload);
    bytes.set(written, payload.length);
    const end = bytes.indexOf(needle);
    if (end < payload.length) throw new WireError(`the payload holds the ${name} at offset ${end}`);
    if (anyLineEnd && end === payload.length && payload[end - 1] === CR) {
      throw new WireError('the payload ends in CR, which a reader would take for part of the line end');
    }
    if (filler.has(bytes[0])) {
      throw new WireError(`the message starts with ${describeByte(bytes.readUInt8(0))}, which a reader would skip`);
    }
    return bytes;
  }

  function reader(limit: number): FrameReader {
    let searched = 0;
    return {
      read(queue) {
        discardFiller(queue, filler);
        const found = queue.indexOf(needle, searched);
        // Without a match, the earliest place where a delimiter may yet turn out to begin.
        const end = found < 0 ? Math.max(0, queue.length - sought.length + 1) : found;
        const length = anyLineEnd && queue.at(end - 1) === CR ? end - 1 : end;
        if (length > limit) throw noEndWithin(limit, name);
        searched = found < 0 ? end : 0;
        if (found < 0) return undefined;
        const payload = queue.take(length);
        queue.skip(end - length + sought.length);
        return payload;
      },
    };
  }

  return {
    maxPayload: UNBOUNDED,
    headerLength: () => 0,
    frame,
    reader,
    brokenFrames: [endlessRun('a long message that never ends', '', /^a+$/.test(text) ? 'b' : 'a')],
    layout: [
      { name: 'payload' },
      anyLineEnd
        ? { name: 'line end', note: 'LF or CRLF' }
        : { name: 'delimiter', bytes: written.length, note: quoted(text) },
    ],
  };
}
