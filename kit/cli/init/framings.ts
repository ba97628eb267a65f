import type { FramingSpec } from '../../../generated/kit/manifest.js';
import type { Starter } from './starter.js';
import { binary } from './starters/binary.js';
import { fixed } from './starters/fixed.js';
import { json } from './starters/json.js';
import { xml } from './starters/xml.js';

export interface FramingChoice {
  readonly starter: Starter;
  /** Spelt out even where they are the defaults, to show what can be changed. */
  readonly parameters?: Omit<FramingSpec, 'type'>;
  /** For the spec. */
  readonly sentence: string;
}

export const FRAMING_CHOICES: Readonly<Record<FramingSpec['type'], FramingChoice>> = {
  delimiter: { starter: json, parameters: { delimiter: '\n' }, sentence: 'Each message is UTF-8, and ends with LF.' },
  'length-prefix': {
    starter: json,
    parameters: { bytes: 4, endian: 'big', includesHeader: false },
    sentence: 'Each message is UTF-8, and follows its length in bytes: a 4-byte big-endian integer.',
  },
  varint: { starter: json, sentence: 'Each message is UTF-8, and follows its length in bytes: a base-128 varint.' },
  'content-length': {
    starter: json,
    sentence: 'Each message is UTF-8, and follows a `Content-Length` header and an empty line, both ended by CRLF.',
  },
  'json-stream': { starter: json, sentence: 'Messages are UTF-8, and stand back to back. Whitespace between is free.' },
  netstring: { starter: json, sentence: 'Each message is UTF-8 in a netstring: its length, `:`, the message and `,`.' },
  'write-utf': { starter: json, sentence: "Each message is written as by Java's `writeUTF`." },
  'java-object-stream': { starter: json, sentence: 'Each message is a string object in a Java object stream.' },
  fixed: { starter: fixed, parameters: { bytes: 16 }, sentence: 'Each message has exactly 16 bytes.' },
  'closing-tag': {
    starter: xml,
    parameters: { tag: 'message' },
    sentence: 'Each message is XML in UTF-8, and ends with `</message>`.',
  },
  fields: {
    starter: binary,
    parameters: {
      endian: 'big',
      fields: [
        { name: 'code', type: 'u8' },
        { name: 'text', type: 'text', length: 'u32' },
      ],
    },
    sentence: 'Each message is one byte, a 4-byte big-endian length, and that many bytes of UTF-8.',
  },
};
