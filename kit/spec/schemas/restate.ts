// What other drafts and OpenAPI write in their own way, said in the words of draft-07 and 2020-12. All change in place.
import { isObject } from '../../base/index.js';
import { unicodeSpelling } from '../regex/spelling.js';
import type { SchemaObject } from './walk.js';

const EXCLUSIVE = { exclusiveMinimum: 'minimum', exclusiveMaximum: 'maximum' };

/** Any text or bytes are a document of these types. */
const FREE_MEDIA = /^(text\/plain|application\/octet-stream)\b/;

/** The changes that leave every schema inside this one where it is. */
export function restateKeywords(schema: SchemaObject): void {
  for (const [exclusive, inclusive] of Object.entries(EXCLUSIVE)) {
    if (schema[exclusive] === true && inclusive in schema) {
      schema[exclusive] = schema[inclusive];
      delete schema[inclusive];
    } else if (typeof schema[exclusive] === 'boolean') delete schema[exclusive];
  }
  if ('example' in schema) schema.examples ??= [schema.example];
  delete schema.example;
  if (typeof schema.pattern === 'string') schema.pattern = unicodeSpelling(schema.pattern);
  if (isObject(schema.patternProperties)) {
    const respelt = Object.entries(schema.patternProperties).map(([key, member]) => [unicodeSpelling(key), member]);
    schema.patternProperties = Object.fromEntries(respelt);
  }
  if (FREE_MEDIA.test(String(schema.contentMediaType))) delete schema.contentMediaType;
}

/** Tuples are all that 2020-12 writes otherwise than the drafts before it. */
export function upgradeTuple(schema: SchemaObject): void {
  if (Array.isArray(schema.items)) {
    schema.prefixItems = schema.items;
    if (schema.additionalItems === undefined) delete schema.items;
    else schema.items = schema.additionalItems;
  }
  delete schema.additionalItems;
}

/** The keywords that bind a value of any type, and cannot be widened where they stand. */
const MAY_BAR_NULL = ['$ref', 'const', 'allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'];

/** OpenAPI 3.0.3 lets `nullable` widen only a `type`. Its authors also put it beside `enum` and `allOf`, and mean it. */
export function restateNullable(schema: SchemaObject): void {
  const isNullable = schema.nullable === true;
  delete schema.nullable;
  if (!isNullable) return;
  if (schema.type !== undefined) schema.type = [...new Set([schema.type, 'null'].flat())];
  if (Array.isArray(schema.enum)) schema.enum = [...new Set([...schema.enum, null])];
  const barring = MAY_BAR_NULL.filter((keyword) => keyword in schema);
  const otherwise = Object.fromEntries(barring.map((keyword) => [keyword, schema[keyword]]));
  for (const keyword of barring) delete schema[keyword];
  if (barring.length > 0) schema.anyOf = [otherwise, { type: 'null' }];
}
