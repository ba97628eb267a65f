import { distance } from 'fastest-levenshtein';
import { below, checkEach, type DataFile, isNumeric, isObject, quoted } from '../../base/index.js';
import { checkRegex } from '../regex/check-regex.js';
import { unicodeSpelling } from '../regex/spelling.js';
import { type Dialect, DRAFTS, SINCE_2019 } from './dialects.js';
import { type SchemaObject, subschemas } from './walk.js';

const ANNOTATIONS = [
  ...['title', 'description', 'markdownDescription', '$comment', 'default', 'examples', 'example', 'deprecated'],
  ...['readOnly', 'writeOnly', 'contentMediaType', 'contentEncoding', 'contentSchema'],
];

/** What names a schema, or holds others for a `$ref` to find. */
export const IDENTIFIERS = ['$schema', '$id', '$anchor', '$dynamicAnchor', '$recursiveAnchor', '$vocabulary'];
export const DEFINITIONS = ['definitions', '$defs'];
export const REFERENCES = ['$ref', '$dynamicRef', '$recursiveRef'];

const isText = (value: unknown): boolean => typeof value === 'string';
const isAmount = (value: unknown): boolean => isNumeric(value) || /^-?\d+$/.test(`${value}`);
const isFlag = (value: unknown): boolean => typeof value === 'boolean';
const isSchema = (value: unknown): boolean => isObject(value) || isFlag(value);
const isTypeName = (value: unknown): boolean => /^(null|boolean|integer|number|string|array|object)$/.test(`${value}`);

const taking = (takes: (value: unknown) => boolean, keywords: string) =>
  keywords.split(' ').map((keyword) => [keyword, takes] as const);

/** The keywords that bind a value, each with the kind of thing that it takes. */
const CONSTRAINTS = new Map([
  ...taking(isAmount, 'minimum maximum multipleOf minLength maxLength minItems maxItems'),
  ...taking(isAmount, 'minProperties maxProperties minContains maxContains'),
  ...taking((value) => isNumeric(value) || isFlag(value), 'exclusiveMinimum exclusiveMaximum'),
  ...taking(isText, `pattern format ${REFERENCES.join(' ')}`),
  ...taking(isFlag, 'uniqueItems nullable'),
  ...taking(Array.isArray, 'enum required allOf anyOf oneOf prefixItems'),
  ...taking(isObject, 'not if then else contains propertyNames properties patternProperties'),
  ...taking(isObject, 'dependencies dependentRequired dependentSchemas'),
  ...taking(isSchema, 'additionalProperties additionalItems unevaluatedProperties unevaluatedItems'),
  ...taking((value) => typeof value === 'object', 'items'),
  ...taking((value) => [value].flat().every((each) => isText(each) && isTypeName(each)), 'type'),
  ...taking(() => true, 'const discriminator'),
]);

/** Each is one slip from a keyword, and is more often meant as it stands. */
const ORDINARY_WORDS = ['cost', 'note', 'when', 'of', 'id', 'in', 'is', 'num', 'formal', 'container'];

export const isKeyword = (name: string): boolean =>
  CONSTRAINTS.has(name) || [ANNOTATIONS, IDENTIFIERS, DEFINITIONS].some((names) => names.includes(name));

export const isConstraint = (name: string): boolean => CONSTRAINTS.has(name);

/** Whether it holds things by names of its own, and nothing that would make it a schema. */
export function isCollection(value: unknown): boolean {
  if (!isObject(value) || Object.keys(value).some((key) => isConstraint(key) || DEFINITIONS.includes(key)))
    return false;
  return Object.entries(value).some(
    ([key, member]) => !isKeyword(key) && !/^(x-|xml$|externalDocs$)/.test(key) && isObject(member),
  );
}

const letters = (name: string): string => name.toLowerCase().replace(/[\s_$-]/g, '');

/** Two letters that have changed places count as one slip. */
function slipsBetween(typed: string, meant: string): number {
  const gap = distance(typed, meant);
  return gap === 2 && [...typed].sort().join() === [...meant].sort().join() ? 1 : gap;
}

/** The constraint that an unknown keyword was meant to be: spelt almost alike, and given a value that it would take. */
function nearMiss(name: string, schema: SchemaObject): string | undefined {
  // Such as `_enum`, with which an author says that the list does not bind.
  if (/^(x-|_)/.test(name) || ORDINARY_WORDS.includes(name)) return undefined;
  const near = [...CONSTRAINTS]
    .filter(([keyword, takes]) => !(keyword in schema) && takes(schema[name]))
    .map(([keyword]) => ({ keyword, slips: slipsBetween(letters(name), letters(keyword)) }))
    .filter(({ keyword, slips }) => slips <= (keyword.length < 8 ? 1 : keyword.length < 10 ? 2 : 3));
  return near.sort((left, right) => left.slips - right.slips)[0]?.keyword;
}

const TUPLES = 'Draft 2020-12 writes a tuple as "prefixItems", and what follows it as "items".';

/** Why a real keyword would have no effect in this dialect. */
function misplaced(keyword: string, schema: SchemaObject, dialect: Dialect): string | undefined {
  const isTooNew = keyword === 'prefixItems' ? dialect !== '2020' : SINCE_2019.includes(keyword) && dialect[0] === '0';
  if (isTooNew) return `unknown schema keyword ${quoted(keyword)}. It needs "$schema": "${DRAFTS['2020']}".`;
  if (dialect !== '2020') return undefined;
  if (keyword === 'items' && Array.isArray(schema.items)) return `"items" cannot be a list here. ${TUPLES}`;
  return keyword === 'additionalItems' && 'prefixItems' in schema
    ? `unknown schema keyword "additionalItems". ${TUPLES}`
    : undefined;
}

/** Refuses what a validator would pass over in silence, or choke on without saying where. */
export function checkKeywords(file: DataFile, dialect: Dialect): void {
  checkEach(subschemas(file.value), ([schema, pointer]) =>
    checkEach(Object.keys(schema), (keyword) => {
      const at = below(pointer, keyword);
      const meant = isKeyword(keyword) ? undefined : nearMiss(keyword, schema);
      if (meant) file.fail(at, `unknown schema keyword ${quoted(keyword)}. Did you mean ${quoted(meant)}?`);
      const cause = misplaced(keyword, schema, dialect);
      if (cause) file.fail(at, cause);
      const value = schema[keyword];
      if (keyword === 'pattern' && typeof value === 'string') checkRegex(file, unicodeSpelling(value), at);
      if (keyword !== 'patternProperties' || !isObject(value)) return;
      checkEach(Object.keys(value), (pattern) => checkRegex(file, unicodeSpelling(pattern), below(at, pattern)));
    }),
  );
}
