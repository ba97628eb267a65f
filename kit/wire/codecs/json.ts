import { closingQuote, escapeUnit, grouped, messageOf, readJson, writeJson } from '../../base/index.js';
import { decodeText, encodeText } from '../text.js';
import type { Charset, Codec } from '../types.js';
import { WireError } from '../wire-error.js';
import { describeValue } from '../wording.js';
import { declaring, JSON_CAPABILITIES } from './capabilities.js';

/** Validators and reports walk a value by recursion, which is safe at this depth. */
const DEEPEST = 1000;
const QUOTE = 0x22;

/** RFC 8259 JSON, nested at most 1,000 deep. */
export function jsonCodec(charset: Charset = 'utf-8'): Codec {
  return declaring(
    { ...JSON_CAPABILITIES, exactIntegers: true },
    {
      name: 'json',
      charset,
      encode(value) {
        const text = stringify(value);
        return encodeText(charset === 'latin1' ? text.replace(/[\u0100-\uffff]/g, escapeUnit) : text, charset);
      },
      decode(payload) {
        const text = decodeText(payload, charset);
        // Each level takes two brackets, so short text cannot be both valid and too deep.
        if (text.length > 2 * DEEPEST) refuseDeepNesting(text);
        try {
          return readJson(text);
        } catch (error) {
          throw new WireError(`not JSON: ${explain(text, error)}`);
        }
      },
    },
  );
}

function stringify(value: unknown): string {
  let text: string | undefined;
  try {
    text = writeJson(value);
  } catch (error) {
    throw new WireError(`the value cannot be written as JSON: ${causeOf(error)}`);
  }
  if (text === undefined) throw new WireError(`${describeValue(value)} cannot be written as JSON`);
  return text;
}

function refuseDeepNesting(text: string): void {
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit === QUOTE) index = closingQuote(text, index);
    else if (unit === 0x7d || unit === 0x5d) depth--;
    else if ((unit === 0x7b || unit === 0x5b) && ++depth > DEEPEST) {
      throw new WireError(`the JSON is nested deeper than the limit of ${grouped(DEEPEST)} levels`);
    }
  }
}

function explain(text: string, error: unknown): string {
  if (text === '') return 'the payload is empty';
  if (text.startsWith('\ufeff')) return 'it starts with a byte-order mark';
  const message = causeOf(error);
  const word =
    /^Unexpected token '[IN]'|^No number after minus/.test(message) && /[:,[]\s*(-?Infinity|NaN)\b/.exec(text);
  return word ? `${word[1]} is not a JSON number` : message;
}

/** On one line: the engine's message quotes the text around the fault. */
const causeOf = (error: unknown): string => messageOf(error).replace(/\s+/g, ' ');
