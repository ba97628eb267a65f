import { isObject } from '../base/index.js';
import { type Content, joined } from '../report/page/markup.js';
import { CHOICES, listOf, literal, type RefLink, rulesOf } from './schema-words.js';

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

/** What a row's type, or the rows below it, show. */
const TOLD = [
  '$ref',
  'type',
  'const',
  'enum',
  'required',
  'properties',
  'items',
  'prefixItems',
  ...Object.keys(CHOICES),
];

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
    { path, required, type, description, limits: rulesOf(schema, link, TOLD) },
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
