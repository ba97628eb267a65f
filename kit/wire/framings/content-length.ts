import { grouped } from '../../base/index.js';
import { emptyPromise, takePayload, UNBOUNDED } from '../lengths.js';
import { endlessRun, noEndWithin } from '../scanning.js';
import type { FrameReader, Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { quoted } from '../wording.js';

const LF = 0x0a;
const LONGEST_HEADERS = 8192;

/** Header lines with a `Content-Length`, an empty line, then the payload, as in the Language Server Protocol. */
export function contentLength(): Framing {
  return {
    maxPayload: UNBOUNDED,
    headerLength: (length) => header(length).length,
    frame: (payload) => Buffer.concat([header(payload.length), payload]),
    reader,
    brokenFrames: [
      emptyPromise('a negative length', header(-1)),
      emptyPromise('a length of 2 GiB', header(2 ** 31 - 1)),
      emptyPromise('headers without a length', Buffer.from('Content-Type: text/plain\r\n\r\n')),
      endlessRun('a long header that never ends', 'X-Padding: '),
    ],
    layout: [
      { name: 'headers', note: 'Content-Length: N, and any others, each ended by CRLF' },
      { name: 'empty line', bytes: 2, note: 'CRLF' },
      { name: 'payload', note: 'N bytes' },
    ],
  };
}

function header(length: number): Buffer {
  return Buffer.from(`Content-Length: ${length}\r\n\r\n`);
}

function reader(limit: number): FrameReader {
  let lineStart = 0;
  let searched = 0;
  let length: number | undefined;
  let headersEnded = false;
  return {
    read(queue) {
      while (!headersEnded) {
        const found = queue.indexOf(LF, searched);
        searched = found < 0 ? queue.length : found + 1;
        if (searched > LONGEST_HEADERS) throw noEndWithin(LONGEST_HEADERS, 'end of the headers');
        if (found < 0) return undefined;
        const line = queue.peek(found).toString('latin1', lineStart);
        lineStart = searched;
        headersEnded = line === '\r';
        const stated = headersEnded ? undefined : statedLength(line, limit);
        if (stated !== undefined && length !== undefined && stated !== length) {
          throw new WireError(`two Content-Length headers disagree: ${length} and ${stated}`);
        }
        length ??= stated;
      }
      if (length === undefined) throw new WireError('the headers end without a Content-Length');
      const payload = takePayload(queue, lineStart, length);
      if (payload) [lineStart, searched, length, headersEnded] = [0, 0, undefined, false];
      return payload;
    },
  };
}

/** Undefined for another header. The line comes without its LF. */
function statedLength(line: string, limit: number): number | undefined {
  if (!line.endsWith('\r')) throw new WireError(`the header line ${quoted(line)} ends in a bare LF, not in CRLF`);
  const name = /^([\w!#$%&'*+.^`|~-]+):/.exec(line)?.[1];
  if (name === undefined) throw new WireError(`${quoted(line.slice(0, -1))} is not a header of the form Name: value`);
  if (name.toLowerCase() !== 'content-length') return undefined;
  const value = line.slice(name.length + 1).trim();
  if (!/^\d+$/.test(value)) throw new WireError(`Content-Length is ${quoted(value)}, not a count of bytes`);
  if (Number(value) > limit) {
    throw new WireError(`Content-Length says ${quoted(value)}, above the limit of ${grouped(limit)}`);
  }
  return Number(value);
}
