import { createRequire } from 'node:module';
import type { Format } from 'ajv';
import { lazy, mapMembers } from '../../base/index.js';
import { regexOf } from '../regex/regex.js';

const matching = (source: string, flags: string) => (text: string) => regexOf(source, flags).test(text);

const OWN: Readonly<Record<string, Format>> = {
  bytes: /^[^\u0100-\uffff]*$/,
  // The library's passes any text that has one such line, even an empty one.
  byte: (text) => text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text),
};

/** The formats of ajv-formats, in linear time, and `bytes`: a string whose characters each stand for one byte. */
export const formats = lazy((): Readonly<Record<string, Format>> => {
  const { fullFormats } = createRequire(import.meta.url)('ajv-formats/dist/formats.js') as { fullFormats: object };
  const linear = mapMembers(fullFormats, (each) => (each instanceof RegExp ? matching(each.source, each.flags) : each));
  return { ...(linear as Record<string, Format>), ...OWN };
});
