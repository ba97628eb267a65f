import { type DataFile, isObject, memberOf, quoted } from '../../base/index.js';
import { subschemas } from './walk.js';

/** The drafts that the validators speak. Every other dialect is restated in one of them. */
export const DRAFTS = {
  '07': 'http://json-schema.org/draft-07/schema#',
  '2020': 'https://json-schema.org/draft/2020-12/schema',
} as const;

export type Draft = keyof typeof DRAFTS;

/** What a schema is written in. Draft-07 only added to draft-06, so it stands for both. */
export type Dialect = '04' | '07' | '2019' | '2020';

export const draftFor = (dialect: Dialect): Draft => (dialect.startsWith('20') ? '2020' : '07');

export const SINCE_2019 = [
  ...['unevaluatedItems', 'minContains', 'maxContains'],
  ...['unevaluatedProperties', 'dependentRequired', 'dependentSchemas'],
];

const ADDRESSES: readonly (readonly [RegExp, Dialect])[] = [
  [/^https?:\/\/json-schema\.org\/draft-0[45]\/(hyper-)?schema#?$/, '04'],
  [/^https?:\/\/json-schema\.org\/draft-0[67]\/(hyper-)?schema#?$/, '07'],
  [/^https?:\/\/json-schema\.org\/draft\/2019-09\/(hyper-)?schema#?$/, '2019'],
  [/^https?:\/\/json-schema\.org\/draft\/2020-12\/schema#?$/, '2020'],
  [/^https:\/\/spec\.openapis\.org\/oas\/3\.\d\/dialect\//, '2020'],
];
/** It once meant "the latest draft", and so names none. */
const ANY_DRAFT = /^https?:\/\/json-schema\.org\/schema#?$/;

const API_KINDS = { openapi: 'OpenAPI', swagger: 'OpenAPI', asyncapi: 'AsyncAPI', openrpc: 'OpenRPC' } as const;

/** The kind of a document that describes a whole API, and has its schemas here and there. */
export function apiKindOf(document: unknown): (typeof API_KINDS)[keyof typeof API_KINDS] | undefined {
  // YAML reads `swagger: 2.0` as a number.
  return Object.entries(API_KINDS).find(([key]) => /^string|number$/.test(typeof memberOf(document, key)))?.[1];
}

export const dialectNamed = (address: unknown): Dialect | undefined =>
  ADDRESSES.find(([form]) => form.test(String(address)))?.[1];

/** The dialect that a schema or its file names, or else the one whose keywords it uses. */
export function dialectOf(schema: DataFile, file: DataFile): Dialect {
  // The `$schema` of an API document is about that document.
  const naming = memberOf(schema.value, '$schema') !== undefined || apiKindOf(file.value) ? schema : file;
  const address = memberOf(naming.value, '$schema');
  if (address !== undefined && !ANY_DRAFT.test(String(address))) {
    const mend = 'The kit reads the drafts 04, 06, 07, 2019-09 and 2020-12.';
    return dialectNamed(address) ?? naming.fail('/$schema', `$schema ${quoted(address)} is not supported. ${mend}`);
  }
  const keywords = isObject(schema.value) ? [...subschemas(schema.value)].flatMap(([each]) => Object.keys(each)) : [];
  if (keywords.includes('prefixItems')) return '2020';
  return keywords.some((keyword) => SINCE_2019.includes(keyword)) ? '2019' : '07';
}
