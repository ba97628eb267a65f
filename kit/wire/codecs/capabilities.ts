import { isObject, writeJson } from '../../base/index.js';
import type { Codec, CodecCapabilities } from '../types.js';

/** Enough to overflow a recursive parser's stack, within the size that every server has to take. */
const NESTING = 15_000;

/** A long message is cut only near its start and at its end. */
const MOST_CUTS = 1000;

export const NOT_TEXT = Buffer.of(0xff, 0xfe, 0x00, 0xc3, 0x28, 0x80);

export const JSON_CAPABILITIES: CodecCapabilities = {
  title: 'JSON',
  json: true,
  malformed: () => ['{"key":}'],
  // An object cut off outside any array: bare words pass some parsers, and a bare `[` overflows others.
  truncated({ value }) {
    const text = isObject(value) ? writeJson(value) : '{"key":"value"}';
    const end = text.includes('[') ? text.indexOf('[') : text.length - 1;
    const lengths = new Set([
      end,
      text.indexOf(':') + 1,
      3,
      1,
      ...Array.from({ length: Math.min(end, MOST_CUTS) }, (_, at) => at + 1),
    ]);
    return [...lengths]
      .filter((length) => length > 0 && length <= end)
      .map((length) => text.slice(0, length).replace(/[\ud800-\udbff]$/, ''));
  },
  hostile({ value }) {
    const nested = '['.repeat(NESTING) + ']'.repeat(NESTING);
    const inside = isObject(value) ? [`${writeJson(value).slice(0, -1)},"note":${nested}}`] : [];
    return ['', NOT_TEXT, '[', '{"a":[1,', nested, ...inside, '{"a":'.repeat(NESTING / 3)];
  },
};

export const XML_CAPABILITIES: CodecCapabilities = {
  title: 'XML',
  malformed: ({ text }) => [text.replace(/<\/[^>]*>/, ''), text.replace(/>(?=[^<])/, '>&<')],
  hostile: ({ text }) => [
    Buffer.concat([NOT_TEXT, Buffer.from(text)]),
    text.replace('>', `>${'<a>'.repeat(NESTING / 4)}`),
  ],
};

export const TEXT_CAPABILITIES: CodecCapabilities = { plainText: true };

export const FIELDS_CAPABILITIES: CodecCapabilities = { title: 'binary fields', sizedFields: true };

/** They are not enumerable: a wire.ts that spreads a built-in codec under another name has made another format. */
export function declaring(capabilities: CodecCapabilities, codec: Codec): Codec {
  return Object.defineProperty(codec, 'capabilities', { value: capabilities });
}

const BY_NAME = new Map([
  ['json', JSON_CAPABILITIES],
  ['xml', XML_CAPABILITIES],
  ['text', TEXT_CAPABILITIES],
  ['fields', FIELDS_CAPABILITIES],
]);

/** A codec that declares nothing and has a built-in one's name stands in for that one. */
export function capabilitiesOf(codec: Codec): CodecCapabilities {
  return codec.capabilities ?? BY_NAME.get(codec.name) ?? {};
}
