import { didYouMean, type JsonType, sameValue } from '../../base/index.js';
import type { Place } from './place.js';

const words = (text: string): string[] => text.split(' ');
const numeric = words('multipleOf minimum maximum exclusiveMinimum exclusiveMaximum');

/** The keywords that bind one type only, the hardest to satisfy first. */
export const keywordsOfType: Readonly<Record<JsonType, readonly string[]>> = {
  null: [],
  boolean: [],
  integer: numeric,
  number: numeric,
  string: words('pattern format contentEncoding minLength maxLength'),
  array: words('contains uniqueItems minItems maxItems items prefixItems additionalItems unevaluatedItems'),
  object: [
    ...words('propertyNames minProperties maxProperties dependencies dependentRequired dependentSchemas'),
    ...words('required additionalProperties unevaluatedProperties patternProperties properties'),
  ],
};

// A validator passes over these, but a server may well decode the text and refuse what it finds.
const unsupported = ['contentMediaType', 'contentSchema'];

/** Whether the keywords say of a string's content only that it is JSON. */
export const holdsAnyJson = ({ contentMediaType, contentEncoding, contentSchema = {} }: Place['keywords']): boolean =>
  contentMediaType === 'application/json' && !contentEncoding && sameValue(contentSchema, {});

const constraining = new Set([
  ...words('$ref type const enum allOf anyOf oneOf not if'),
  ...Object.values(keywordsOfType).flat(),
  ...unsupported,
]);

const inert = new Set([
  ...words('$schema $comment $defs definitions title description markdownDescription default examples deprecated'),
  ...words('readOnly writeOnly then else minContains maxContains'),
]);

/** The keywords of a schema that bind a value by themselves. */
export function constraintsOf(place: Place): string[] {
  return Object.keys(place.keywords).filter((keyword) => constraining.has(keyword));
}

/** Throws if the schema asks for something that generation would ignore. */
export function assertSupported(place: Place): void {
  // Loading takes these out of a file, but a narrowing does not come through it.
  const unknown = Object.keys(place.keywords).find(
    (key) => !constraining.has(key) && !inert.has(key) && !key.startsWith('x-'),
  );
  if (unknown) throw place.refuse(unknown, `it is no keyword that the kit knows.${didYouMean(unknown, constraining)}`);
  const keyword = unsupported.find((candidate) => place.has(candidate));
  if (keyword && !holdsAnyJson(place.keywords))
    throw place.refuse(keyword, 'it is not supported. Describe the text with "pattern" or "enum".');
}

/** What each of the schemas that has this keyword gives for it. */
export function valuesOf<T>(parts: readonly Place[], keyword: string): T[] {
  return parts.filter((part) => part.has(keyword)).map((part) => part.keywords[keyword] as T);
}

/** The strictest of the lower bounds under this keyword. */
export function atLeast(parts: readonly Place[], keyword: string): number {
  return Math.max(0, ...valuesOf(parts, keyword).map(Number));
}

/** The strictest of the upper bounds under this keyword. */
export function atMost(parts: readonly Place[], keyword: string): number {
  return Math.min(...valuesOf(parts, keyword).map(Number));
}
