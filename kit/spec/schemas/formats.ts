import { createRequire } from 'node:module';
import type { Format } from 'ajv';
import { catching, lazy, mapMembers } from '../../base/index.js';
import { regexOf } from '../regex/regex.js';
import { INTEGER_FORMATS } from './exact-tests.js';

const matching = (source: string, flags: string) => (text: string) => regexOf(source, flags).test(text);

const isBase64 = (text: string): boolean => text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text);

export const UUID_VERSIONS = [1, 2, 3, 4, 5, 6, 7, 8];

const uuidOf = (version: number): RegExp =>
  new RegExp(`^(urn:uuid:)?[0-9a-f]{8}-[0-9a-f]{4}-${version}[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`, 'i');

const integers = [...INTEGER_FORMATS].map(([name, { minimum, maximum }]) => [
  name,
  { type: 'number', validate: (value: number) => Number.isInteger(value) && value >= minimum && value <= maximum },
]);

/** An international form is judged as the plain one, with a stand-in for each visible character beyond ASCII. */
const INTERNATIONAL = {
  iri: ['uri', '%00'],
  'iri-reference': ['uri-reference', '%00'],
  'idn-email': ['email', 'a'],
  'idn-hostname': ['hostname', 'a'],
} as const;

function passes(format: unknown, text: string): boolean {
  return typeof format === 'function' && Boolean(format(text));
}

const OWN: Readonly<Record<string, Format>> = {
  ...Object.fromEntries(integers),
  ...Object.fromEntries(UUID_VERSIONS.map((version) => [`uuid${version}`, uuidOf(version)])),
  ...mapMembers(INTERNATIONAL, (each) => {
    const [plain, standIn] = each as [string, string];
    return (text: string) => passes(formats()[plain], text.replace(/(?![\0-\x7f])[^\p{Z}\p{C}]/gu, standIn));
  }),
  base64: isBase64,
  base64url: (text) => /^[\w-]*={0,2}$/.test(text) && text.replace(/=+$/, '').length % 4 !== 1,
  'json-string': (text) => catching(SyntaxError, () => JSON.parse(text)) !== undefined,
  bytes: /^[^\u0100-\uffff]*$/,
  // The library's passes any text that has one such line, even an empty one.
  byte: isBase64,
};

/** The formats of ajv-formats, in linear time, and those that docs/schemas.md adds to them. */
export const formats = lazy((): Readonly<Record<string, Format>> => {
  const { fullFormats } = createRequire(import.meta.url)('ajv-formats/dist/formats.js') as { fullFormats: object };
  const linear = mapMembers(fullFormats, (each) => (each instanceof RegExp ? matching(each.source, each.flags) : each));
  return { ...(linear as Record<string, Format>), ...OWN };
});
