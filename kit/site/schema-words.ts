// The rules of a JSON Schema in words.
import { isObject, memberOf, writeJson } from '../base/index.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { code } from '../report/page/parts.js';
import { isConstraint } from '../spec/schemas/keywords.js';
import { inlineJson } from './highlight.js';

/** Turns a `$ref` into a link. What it names gets a table of its own, so recursion ends. */
export type RefLink = (ref: string) => Markup;

type Schema = Record<string, unknown>;
type Phrase = (value: unknown, schema: Schema, link: RefLink) => Content;

export const CHOICES = { oneOf: 'exactly one of', anyOf: 'any of', allOf: 'all of' } as const;

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const literal = (value: unknown): Markup => inlineJson(writeJson(value));

const entriesOf = (value: unknown): [string, unknown][] => Object.entries(isObject(value) ? value : {});
const names = (value: unknown, separator = ' and '): Content => joined(listOf(value).map(String).map(code), separator);

const amount =
  (words: string): Phrase =>
  (value) => [words, ' ', literal(value)];
const flag =
  (words: string): Phrase =>
  (value) =>
    value === true && words;
const part =
  (words: string, ifFalse?: string): Phrase =>
  (value, _, link) =>
    value === false && ifFalse ? ifFalse : [words, ' ', inWords(value, link)];
const byName =
  (phrase: (name: Markup, value: unknown, link: RefLink) => Content): Phrase =>
  (value, _, link) =>
    entriesOf(value).length > 0 &&
    joined(
      entriesOf(value).map(([name, each]) => phrase(code(name), each, link)),
      ', ',
    );
const choice =
  (words: string): Phrase =>
  (value, _, link) => [
    `${words} `,
    joined(
      listOf(value).map((form) => inWords(form, link)),
      ', ',
    ),
  ];

const inOrder: Phrase = (value, _, link) => [
  'items in this order: ',
  joined(
    listOf(value).map((item) => inWords(item, link)),
    ', ',
  ),
];
const dependency = byName((name, needs, link) => [
  html`with ${name} it `,
  Array.isArray(needs) ? ['also has ', names(needs)] : ['must fit ', inWords(needs, link)],
]);
const otherMembers = part('any other member:', 'no other members');
const otherItems = part('any further item:', 'no further items');

function negation(value: unknown, link: RefLink): Content {
  const needed = listOf(memberOf(value, 'required'));
  if (needed.length === 0 || entriesOf(value).length > 1) return ['not ', inWords(value, link)];
  return needed.length === 1 ? ['has no member ', names(needed)] : ['lacks at least one of ', names(needed, ', ')];
}

const PHRASES = new Map<string, Phrase>(
  Object.entries({
    $ref: (ref, _, link) => link(String(ref)),
    type: (type) => [type].flat().join(' or '),
    const: literal,
    enum: (values) => joined(listOf(values).map(literal), ' or '),
    nullable: flag('or null'),
    minimum: amount('at least'),
    maximum: amount('at most'),
    exclusiveMinimum: amount('above'),
    exclusiveMaximum: amount('below'),
    multipleOf: amount('a multiple of'),
    minLength: amount('length at least'),
    maxLength: amount('length at most'),
    pattern: (source) => html`matches ${code(String(source))}`,
    format: (name) => html`in the format ${code(String(name))}`,
    contentEncoding: (name) => html`encoded as ${code(String(name))}`,
    contentMediaType: (name) => html`of the media type ${code(String(name))}`,
    minItems: amount('items at least'),
    maxItems: amount('items at most'),
    uniqueItems: flag('no item twice'),
    items: (value, schema, link) =>
      (Array.isArray(value) ? inOrder : schema.prefixItems ? otherItems : part('each item:'))(value, schema, link),
    prefixItems: inOrder,
    additionalItems: otherItems,
    unevaluatedItems: otherItems,
    contains: part('has an item that fits'),
    minContains: amount('such items at least'),
    maxContains: amount('such items at most'),
    minProperties: amount('members at least'),
    maxProperties: amount('members at most'),
    required: (value) => listOf(value).length > 0 && ['has ', names(value)],
    properties: byName((name, member, link) =>
      member === false ? html`has no member ${name}` : html`${name}: ${inWords(member, link)}`,
    ),
    patternProperties: byName(
      (name, member, link) => html`a member whose name matches ${name}: ${inWords(member, link)}`,
    ),
    propertyNames: part('the name of each member:'),
    additionalProperties: otherMembers,
    unevaluatedProperties: otherMembers,
    dependencies: dependency,
    dependentRequired: dependency,
    dependentSchemas: dependency,
    discriminator: (value) => html`${code(String(memberOf(value, 'propertyName') ?? value))} tells the forms apart`,
    oneOf: choice(CHOICES.oneOf),
    anyOf: choice(CHOICES.anyOf),
    allOf: choice(CHOICES.allOf),
    not: (value, _, link) => negation(value, link),
    if: (condition, schema, link) => [
      ['if ', inWords(condition, link)],
      'then' in schema && [', then ', inWords(schema.then, link)],
      'else' in schema && [', otherwise ', inWords(schema.else, link)],
    ],
    default: amount('by default'),
    deprecated: flag('deprecated'),
    readOnly: flag('read-only'),
    writeOnly: flag('write-only'),
  } satisfies Record<string, Phrase>),
);

const isToldWithIf = (keyword: string): boolean => keyword === 'then' || keyword === 'else';

/** A phrase for each keyword, but for those that are `told` elsewhere. A rule that has none is named, not hidden. */
export function rulesOf(schema: Schema, link: RefLink, told: readonly string[] = []): Content[] {
  const phrases = Object.keys(schema).map((keyword): Content => {
    if (told.includes(keyword) || isToldWithIf(keyword)) return undefined;
    const phrase = PHRASES.get(keyword);
    if (phrase) return phrase(memberOf(schema, keyword), schema, link);
    return isConstraint(keyword) && html`see ${code(keyword)} in the JSON Schema`;
  });
  return phrases.filter(Boolean);
}

/** A whole schema as one phrase. Brackets show where one of several parts ends. */
function inWords(schema: unknown, link: RefLink): Content {
  if (!isObject(schema)) return schema === false ? 'nothing' : 'anything';
  const rules = rulesOf(schema, link);
  const isSimple = rules.length === 1 && ['$ref', 'type', 'const'].some((keyword) => keyword in schema);
  return rules.length === 0 ? 'anything' : isSimple ? rules : ['(', joined(rules, ', '), ')'];
}
