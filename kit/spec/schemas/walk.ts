import { below, isObject, mapLeaves, valueAt, withPlainNumbers } from '../../base/index.js';

export type SchemaObject = Record<string, unknown>;

/** Keywords that hold a schema or a list of schemas. */
const DIRECT = new Set([
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'],
  ...['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains'],
  ...['additionalProperties', 'unevaluatedProperties', 'propertyNames'],
]);

/** Keywords that hold schemas by name. */
const NAMED = new Set(['properties', 'patternProperties', 'definitions', '$defs', 'dependencies', 'dependentSchemas']);

/** A schema and every schema inside it, outermost first, each with its JSON Pointer. Boolean schemas are left out. */
export function* subschemas(schema: unknown, pointer = ''): Generator<[SchemaObject, string]> {
  if (!isObject(schema)) return;
  yield [schema, pointer];
  for (const [keyword, value] of Object.entries(schema)) {
    if (DIRECT.has(keyword) && !Array.isArray(value)) yield* subschemas(value, below(pointer, keyword));
    else if ((DIRECT.has(keyword) || NAMED.has(keyword)) && typeof value === 'object' && value !== null) {
      for (const [key, part] of Object.entries(value)) yield* subschemas(part, below(pointer, keyword, key));
    }
  }
}

/** The pointers of the schemas that a document lists by name, wherever its kind keeps them. */
export function definitionsIn(document: unknown): Map<string, string> {
  const holders = ['/$defs', '/definitions', '/components/schemas'].filter((at) => isObject(valueAt(document, at)));
  return new Map(
    holders.flatMap((at) => Object.keys(valueAt(document, at) as object).map((name) => [name, below(at, name)])),
  );
}

/** A copy in which no two places share an object, as they do after a YAML alias. */
export const copyOf = <T>(value: T): T => withPlainNumbers(mapLeaves(value, (leaf) => leaf) as T);
