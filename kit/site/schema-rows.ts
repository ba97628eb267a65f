import { isObject, writeJson } from '../base/index.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { inlineJson } from './highlight.js';

/** One line of a message's table. */
export interface SchemaRow {
  /** Such as `data.files[].name`. Empty for the message itself. */
  readonly path: string;
  /** Undefined where the word does not apply. */
  readonly required?: boolean;
  readonly type: Content;
  readonly description: string;
  readonly limits: readonly Content[];
}

/** Turns a `$ref` into a link. What it names gets a table of its own, so recursion ends. */
export type RefLink = (ref: string) => Markup;

const CHOICES = { oneOf: 'exactly one of', anyOf: 'any of', allOf: 'all of' } as const;

const LIMITS = new Map([
  ['minimum', 'at least'],
  ['maximum', 'at most'],
  ['exclusiveMinimum', 'above'],
  ['exclusiveMaximum', 'below'],
  ['multipleOf', 'a multiple of'],
  ['minLength', 'length at least'],
  ['maxLength', 'length at most'],
  ['minItems', 'items at least'],
  ['maxItems', 'items at most'],
]);

/** Shown in another way. Any other keyword is listed as it stands, so that the table hides no rule. */
const SHOWN = new Set([
  ...['$schema', '$id', '$anchor', '$comment', '$defs', 'definitions', 'title', 'description', 'examples'],
  ...['$ref', 'type', 'const', 'enum', 'properties', 'items', 'prefixItems', ...Object.keys(CHOICES)],
]);

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const literal = (value: unknown): Markup => inlineJson(writeJson(value));

function limitsOf(schema: Record<string, unknown>): Content[] {
  return Object.entries(schema).flatMap(([keyword, value]): Content[] => {
    if (keyword === 'required' || SHOWN.has(keyword) || keyword.startsWith('x-')) return [];
    if (keyword === 'additionalProperties' && value === false) return ['no other members'];
    if (keyword === 'pattern') return [html`matches <code>${String(value)}</code>`];
    return [html`${LIMITS.get(keyword) ?? keyword} ${literal(value)}`];
  });
}

/** Whether its type says all about it, so that it needs no row. */
function isPlain(schema: unknown): boolean {
  return !isObject(schema) || Object.keys(schema).every((key) => ['$ref', 'type', 'const', 'enum'].includes(key));
}

function typeOf(schema: unknown, link: RefLink): Content {
  if (!isObject(schema)) return schema === false ? 'nothing' : 'anything';
  if ('const' in schema) return ['always ', literal(schema.const)];
  if (Array.isArray(schema.enum)) return joined(schema.enum.map(literal), ' or ');
  const parts: Content[] = typeof schema.$ref === 'string' ? [link(schema.$ref)] : [];
  if (schema.type === 'array' && isObject(schema.items) && !schema.prefixItems) {
    parts.push(['array of ', typeOf(schema.items, link)]);
  } else if (schema.type !== undefined) parts.push([schema.type].flat().join(' or '));
  for (const [keyword, words] of Object.entries(CHOICES)) {
    const forms = listOf(schema[keyword]).map((form, index) =>
      isPlain(form) ? typeOf(form, link) : `form ${index + 1}`,
    );
    if (forms.length > 0) parts.push([`${words} `, joined(forms, ', ')]);
  }
  if (parts.length > 0) return joined(parts, '; ');
  return schema.properties || schema.required ? 'object' : 'anything';
}

/** A schema as rows: itself, and then all that is inside it. */
export function schemaRows(schema: unknown, link: RefLink, path = '', required?: boolean): SchemaRow[] {
  const type = typeOf(schema, link);
  if (!isObject(schema)) return [{ path, required, type, description: '', limits: [] }];
  const description = typeof schema.description === 'string' ? schema.description : '';
  const needed = listOf(schema.required).map(String);
  const members = new Map(Object.entries(isObject(schema.properties) ? schema.properties : {}));
  const tuple = listOf(schema.prefixItems ?? schema.items);
  const rest = Array.isArray(schema.items) ? undefined : schema.items;
  const restIsTold = schema.type === 'array' && tuple.length === 0 && isObject(rest) && isPlain(rest);
  return [
    { path, required, type, description, limits: limitsOf(schema) },
    ...[...new Set([...members.keys(), ...needed])].flatMap((name) =>
      schemaRows(members.get(name), link, path === '' ? name : `${path}.${name}`, needed.includes(name)),
    ),
    ...tuple.flatMap((item, index) => schemaRows(item, link, `${path}[${index}]`)),
    ...(rest === undefined || restIsTold ? [] : schemaRows(rest, link, `${path}[]`)),
    ...Object.keys(CHOICES).flatMap((keyword) =>
      listOf(schema[keyword]).flatMap((form, index) =>
        isPlain(form) ? [] : schemaRows(form, link, `${path}(form ${index + 1})`),
      ),
    ),
  ];
}
