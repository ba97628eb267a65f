import { UsageError } from '../../base/index.js';
import { isXmlName } from '../codecs/xml-writer.js';
import { UNBOUNDED } from '../lengths.js';
import { discardFiller, endlessRun, fillerBytes, noEndWithin, oneWholeFrame, WHITESPACE } from '../scanning.js';
import type { FrameReader, Framing } from '../types.js';
import { quoted } from '../wording.js';

export interface ClosingTagOptions {
  /** The element whose end tag ends a message. */
  readonly tag: string;
  /** ASCII characters that a reader skips between messages. Whitespace by default. */
  readonly ignore?: string;
}

const LESS_THAN = 0x3c;
const GREATER_THAN = 0x3e;
const SPACE = fillerBytes(WHITESPACE);

/** XML with no terminator: a message ends with the first `</tag>`, in any letter case. The payload includes it. */
export function closingTag({ tag, ignore = WHITESPACE }: ClosingTagOptions): Framing {
  if (!isXmlName(tag)) throw new UsageError(`tag must be the bare name of an element, not ${quoted(tag)}.`);
  const opening = Buffer.from(`</${tag}`).map(lowerCase);
  const filler = fillerBytes(ignore);

  function reader(limit: number): FrameReader {
    let scanned = 0;
    let matched = 0;
    return {
      read(queue) {
        discardFiller(queue, filler);
        const bytes = queue.peek(limit);
        while (scanned < bytes.length) {
          const byte = lowerCase(bytes[scanned++] ?? 0);
          if (matched === opening.length && byte === GREATER_THAN) {
            const payload = queue.take(scanned);
            scanned = matched = 0;
            return payload;
          }
          if (byte === opening[matched]) matched++;
          // XML allows whitespace before the ">" of an end tag.
          else if (matched < opening.length || !SPACE.has(byte)) matched = byte === LESS_THAN ? 1 : 0;
        }
        if (queue.length > limit) throw noEndWithin(limit, `</${tag}>`);
        return undefined;
      },
    };
  }

  return {
    maxPayload: UNBOUNDED,
    headerLength: () => 0,
    frame: (payload) => oneWholeFrame(payload, reader(UNBOUNDED), `<${tag}> element`),
    reader,
    brokenFrames: [endlessRun('a long element that never ends', `<${tag}>`)],
    layout: [
      { name: 'XML', note: `from <${tag}> on` },
      { name: 'closing tag', bytes: opening.length + 1, note: `</${tag}>, with no terminator after it` },
    ],
  };
}

function lowerCase(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte;
}
