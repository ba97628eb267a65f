import type { FramingSpec } from '../../../generated/kit/manifest.js';
import { count } from '../../base/index.js';
import { code } from './draft.js';

const ENDS: Readonly<Record<string, string>> = { '\n': 'LF', '\r\n': 'CRLF', '\r': 'CR', '\0': 'a NUL byte' };

function describeLength({ bytes = 4, endian = 'big', includesHeader }: FramingSpec): string {
  const integer = bytes === 1 ? 'one byte' : `a ${bytes}-byte ${endian}-endian integer`;
  return `follows its length in bytes: ${integer}${includesHeader ? ', which counts itself too' : ''}`;
}

function describeDelimiter({ delimiter = '\n', lineEnd }: FramingSpec): string {
  return `ends with ${lineEnd === 'any' ? 'LF or CRLF' : (ENDS[delimiter] ?? code(JSON.stringify(delimiter)))}`;
}

const PHRASES: Readonly<Record<FramingSpec['type'], (framing: FramingSpec) => string>> = {
  delimiter: describeDelimiter,
  'length-prefix': describeLength,
  varint: () => 'follows its length in bytes: a base-128 varint',
  'content-length': () => 'follows a `Content-Length` header and an empty line, both ended by CRLF',
  'json-stream': () => 'ends where its JSON value does, and whitespace may follow',
  netstring: () => 'is a netstring: its length, `:`, the message and `,`',
  'write-utf': () => "is written as by Java's `writeUTF`",
  'java-object-stream': () => 'is a string object in a Java object stream',
  fixed: ({ bytes = 0 }) => `has exactly ${count(bytes, 'byte')}`,
  'closing-tag': ({ tag }) => `ends with ${code(`</${tag}>`)}`,
  fields: ({ fields = [], endian = 'big' }) => {
    const each = fields.map(
      ({ name, type, length }) => `${code(name)} (${type}${length ? ` after its ${length} length` : ''})`,
    );
    return `is these ${endian}-endian fields: ${each.join(', ')}`;
  },
};

/** Ends the sentence "Each message …". */
export const describeFraming = (framing: FramingSpec): string => PHRASES[framing.type](framing);
