import { decodeText, encodeText } from '../text.js';
import type { Charset, Codec } from '../types.js';
import { WireError } from '../wire-error.js';
import { describeValue } from '../wording.js';
import { declaring, TEXT_CAPABILITIES } from './capabilities.js';

/** A message is a string. */
export function textCodec(charset: Charset = 'utf-8'): Codec {
  return declaring(TEXT_CAPABILITIES, {
    name: 'text',
    charset,
    encode(value) {
      if (typeof value !== 'string') throw new WireError(`a text message is a string, not ${describeValue(value)}`);
      return encodeText(value, charset);
    },
    decode: (payload) => decodeText(payload, charset),
  });
}
