import { below, type DataFile, didYouMean, isObject, memberOf, quoted } from '../../base/index.js';
import { validatorRuntime } from './runtime.js';
import { type SchemaObject, subschemas } from './walk.js';

export const DRAFTS = {
  '07': 'http://json-schema.org/draft-07/schema#',
  '2020': 'https://json-schema.org/draft/2020-12/schema',
} as const;

export type Draft = keyof typeof DRAFTS;

const ANNOTATIONS = [
  ...['title', 'description', 'markdownDescription', '$comment', 'default', 'examples', 'deprecated'],
  ...['readOnly', 'writeOnly', 'contentMediaType', 'contentEncoding', 'contentSchema'],
];

const IN_BOTH = [
  ...ANNOTATIONS,
  ...['$schema', '$id', '$anchor', '$ref', '$defs', 'definitions', 'type', 'enum', 'const', 'format'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minLength', 'maxLength', 'pattern'],
  ...['items', 'minItems', 'maxItems', 'uniqueItems', 'contains'],
  ...['properties', 'patternProperties', 'additionalProperties', 'propertyNames', 'required', 'dependencies'],
  ...['minProperties', 'maxProperties'],
];

const ONLY_IN: Readonly<Record<Draft, readonly string[]>> = {
  '07': ['additionalItems'],
  '2020': [
    ...['prefixItems', 'unevaluatedItems', 'minContains', 'maxContains'],
    ...['unevaluatedProperties', 'dependentRequired', 'dependentSchemas'],
  ],
};

const USUAL_MEND = 'A member belongs under "properties", and a note of your own begins "x-".';
const MENDS = new Map([
  ['nullable', 'Add "null" to "type" instead.'],
  ['id', 'Write "$id".'],
  ['additionalItems', 'Draft 2020-12 writes a tuple as "prefixItems", and what follows it as "items".'],
  ...ONLY_IN['2020'].map((keyword) => [keyword, `It needs "$schema": "${DRAFTS['2020']}".`] as const),
  ...['$dynamicRef', '$dynamicAnchor', '$recursiveRef', '$recursiveAnchor'].map(
    (keyword) => [keyword, 'Dynamic references are not supported: use "$ref".'] as const,
  ),
]);

/** The draft that a file names, or else the one whose keywords it uses. */
export function draftOf(file: DataFile): Draft {
  const named = memberOf(file.value, '$schema');
  if (named === undefined) {
    const keywords = [...subschemas(file.value)].flatMap(([schema]) => Object.keys(schema));
    return keywords.some((keyword) => ONLY_IN['2020'].includes(keyword)) ? '2020' : '07';
  }
  // Draft-07 only added to draft-06.
  if (/^https?:\/\/json-schema\.org\/draft-0[67]\/schema#?$/.test(String(named))) return '07';
  if (/^https?:\/\/json-schema\.org\/draft\/2020-12\/schema#?$/.test(String(named))) return '2020';
  const mend = `Use "${DRAFTS['07']}" or "${DRAFTS['2020']}".`;
  return file.fail('/$schema', `$schema ${quoted(named)} is not supported. ${mend}`);
}

/** Refuses what a validator would pass over in silence, or choke on without saying where. */
export function checkKeywords(file: DataFile, draft: Draft): void {
  const known = [...IN_BOTH, ...ONLY_IN[draft]];
  for (const [schema, pointer] of subschemas(file.value)) {
    for (const keyword of Object.keys(schema)) {
      if (known.includes(keyword) || keyword.startsWith('x-')) continue;
      const mend = MENDS.get(keyword) ?? (didYouMean(keyword, known).trim() || USUAL_MEND);
      file.fail(below(pointer, keyword), `unknown schema keyword ${quoted(keyword)}. ${mend}`);
    }
    if (draft === '2020' && Array.isArray(schema.items)) {
      file.fail(below(pointer, 'items'), `"items" cannot be a list here. ${MENDS.get('additionalItems')}`);
    }
    checkFormat(file, schema, pointer);
    if (typeof schema.pattern === 'string') checkRegex(file, schema.pattern, below(pointer, 'pattern'));
    for (const pattern of isObject(schema.patternProperties) ? Object.keys(schema.patternProperties) : []) {
      checkRegex(file, pattern, below(pointer, 'patternProperties', pattern));
    }
  }
}

function checkFormat(file: DataFile, { format }: SchemaObject, pointer: string): void {
  if (typeof format !== 'string') return;
  const formats = Object.keys(validatorRuntime.formats);
  if (formats.includes(format)) return;
  const mend = didYouMean(format, formats) || ` Use "pattern", or one of: ${formats.join(', ')}.`;
  file.fail(below(pointer, 'format'), `unknown format ${quoted(format)}.${mend}`);
}

export function checkRegex(file: DataFile, pattern: string, pointer: string): void {
  try {
    new RegExp(pattern, 'u');
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1);
    const rule = 'The syntax is that of JavaScript in Unicode mode, where only special characters are escaped.';
    file.fail(pointer, `the regular expression ${quoted(pattern)} is not valid: ${cause}. ${rule}`);
  }
}
