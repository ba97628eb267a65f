// A JSON Schema that takes the values which were seen, and others like them.
import { below, groupBy, identity, isObject, type JsonType, memberOf, typeOf } from '../../base/index.js';
import { countOf, isNumeral, numeralPattern } from './traffic.js';

export type Schema = Record<string, unknown>;

export interface Inference {
  /** What is known of a place from elsewhere. It is added to what its values show. */
  known?(pointer: string, values: readonly unknown[]): Schema | undefined;
  /** The values depend on a state, or on requests that were not seen, so a whole number or a null proves little. */
  readonly isLoose?: boolean;
  /** The state may be empty, which it was not when the values were seen. */
  readonly mayBeEmpty?: boolean;
  /** Every leaf is a string, and an element that comes once is no list. */
  readonly isXml?: boolean;
  /** Whether a member's name is data. */
  isKey?(name: string): boolean;
}

/** More forms than this are one form with optional members. */
const MOST_FORMS = 4;

const namesOf = (value: unknown): string[] => Object.keys(value as object);

export const looseTypeOf = (value: unknown): JsonType => (typeOf(value) === 'integer' ? 'number' : typeOf(value));

export function inferSchema(values: readonly unknown[], how: Inference, pointer = ''): Schema {
  const groups = groupBy(values, looseTypeOf);
  if (how.isLoose && groups.has('null') && groups.size === 1) return how.known?.(pointer, values) ?? {};
  const forms = [...groups].map(([type, own]) => schemaOfType(type, own, how, pointer));
  const isPlain = forms.every((form) => namesOf(form).join() === 'type');
  const schema = forms.length === 1 ? forms[0] : isPlain ? { type: forms.map(({ type }) => type) } : { anyOf: forms };
  const known = how.known?.(pointer, values);
  if (!known && how.mayBeEmpty && pointer !== '' && typeof schema?.type === 'string' && schema.type !== 'array')
    return { ...schema, type: [schema.type, 'null'] };
  return known && ('const' in known || 'enum' in known) ? known : { ...schema, ...known };
}

function schemaOfType(type: JsonType, values: readonly unknown[], how: Inference, pointer: string): Schema {
  if (type === 'object') return objectSchema(values, how, pointer);
  if (type === 'number')
    return { type: !how.isLoose && values.every((each) => typeOf(each) === 'integer') ? 'integer' : type };
  if (type === 'string' && how.isXml && values.every(isNumeral))
    return { type, pattern: `^${numeralPattern(values, how.isLoose)}$` };
  // An element without children reads as an empty text.
  if (type === 'string' && how.isXml && how.isLoose && values.includes('')) return {};
  if (type !== 'array') return { type };
  const items = values.flat();
  if (items.length === 0) return { type };
  const item = inferSchema(items, how, `${pointer}/*`);
  return how.isXml ? { anyOf: [item, { type, items: item }] } : { type, items: item };
}

function objectSchema(values: readonly unknown[], how: Inference, pointer: string): Schema {
  const names = [...new Set(values.flatMap(namesOf))];
  if (pointer !== '' && names.length > 0 && names.some((name) => how.isKey?.(name))) {
    return {
      type: 'object',
      additionalProperties: inferSchema(
        values.flatMap((each) => Object.values(each as object)),
        how,
        `${pointer}/*`,
      ),
    };
  }
  const shared = names.filter((name) => values.every((value) => memberOf(value, name) !== undefined));
  const forms = [...groupBy(values, (value) => namesOf(value).sort().join()).values()];
  // With `value` in one reply and `missing` in another, either would do if both were optional, and so would neither.
  if (
    forms.length > 1 &&
    forms.length <= MOST_FORMS &&
    forms.every(([first]) => namesOf(first).length > shared.length)
  ) {
    return { anyOf: forms.map((own) => objectSchema(own, how, pointer)) };
  }
  const properties = names.map((name) => {
    const members = values.map((value) => memberOf(value, name)).filter((member) => member !== undefined);
    return [name, inferSchema(members, how, below(pointer, name))];
  });
  return {
    type: 'object',
    ...(shared.length > 0 && { required: shared }),
    ...(names.length > 0 && { properties: Object.fromEntries(properties) }),
  };
}

export const constantOf = (values: readonly unknown[]): Schema | undefined =>
  countOf(values, identity) === 1 && !isObject(values[0]) ? { const: values[0] } : undefined;
