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
}

export const FRAMING_CHOICES: Readonly<Record<FramingSpec['type'], FramingChoice>> = {
  delimiter: { starter: json, parameters: { delimiter: '\n' } },
  'length-prefix': {
    starter: json,
    parameters: { bytes: 4, endian: 'big', includesHeader: false },
  },
  varint: { starter: json },
  'content-length': {
    starter: json,
  },
  'json-stream': { starter: json },
  netstring: { starter: json },
  'write-utf': { starter: json },
  'java-object-stream': { starter: json },
  fixed: { starter: fixed, parameters: { bytes: 16 } },
  'closing-tag': {
    starter: xml,
    parameters: { tag: 'message' },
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
  },
};
