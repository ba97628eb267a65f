import { isObject, itemsOf, memberOf, withBigInts } from '../../../base/index.js';
import { fillMessage, type Matchers, matches, type Pattern, type Scope } from '../../../spec/pattern/index.js';
import { simplestValue } from '../../../values/index.js';

const PLAIN_VALUES = { null: null, boolean: true, integer: 1, number: 1, string: 'a', array: [], object: {} };

/**
 * A value that fits the pattern. What the pattern leaves open is taken from `base`, which is changed as little as
 * possible. A pattern can ask for more than this can find, so the caller checks the result.
 */
export function concrete(pattern: Pattern, base: unknown, scope: Scope): unknown {
  if (Array.isArray(pattern))
    return itemsOf(pattern).map((item, at) => concrete(item, memberOf(base, String(at)), scope));
  if (!isObject(pattern)) return pattern;
  const matchers: Matchers = withBigInts(pattern);
  if (matchers.$absent) return undefined;
  if ('$optional' in matchers) return base === undefined ? undefined : concrete(matchers.$optional, base, scope);
  const start = withBigInts(fromMatchers(matchers, base, scope));
  const keys = Object.keys(pattern).filter((key) => !key.startsWith('$'));
  if (keys.length === 0 && start !== undefined) return start;
  const members = keys.map((key) => [key, concrete(memberOf(pattern, key), memberOf(start, key), scope)] as const);
  const merged = [...Object.entries(isObject(start) ? start : {}), ...members];
  return Object.fromEntries([...new Map(merged)].filter(([, member]) => member !== undefined));
}

function fromMatchers(matchers: Matchers, base: unknown, scope: Scope): unknown {
  for (const name of ['$literal', '$request', '$var', '$text', '$calc'] as const) {
    if (name in matchers) return fillMessage({ [name]: matchers[name] }, scope);
  }
  if (matchers.$near !== undefined) return matchers.$near;
  const { $schema, $allOf = [], $oneOf, $contains, $every, $prefix, $regex, $type, $min, $max, $length } = matchers;
  let value = base;
  const lacks = (part: Matchers): boolean => !matches(part, value, scope);
  if ($schema !== undefined && scope.schemas && lacks({ $schema })) {
    value = simplestValue({ schemas: scope.schemas, name: $schema });
  }
  for (const part of $allOf) value = concrete(part, value, scope);
  if ($oneOf && lacks({ $oneOf })) value = firstFitting($oneOf, value, scope);
  if ($type !== undefined && lacks({ $type })) value = PLAIN_VALUES[$type];
  if ($every !== undefined && lacks({ $every })) value = [];
  if ($contains !== undefined && lacks({ $contains })) value = [concrete($contains, undefined, scope)];
  if ($prefix !== undefined && lacks({ $prefix })) value = $prefix;
  if ($regex !== undefined && lacks({ $regex })) value = textMatching($regex);
  if ($min !== undefined && lacks({ $min })) value = fillMessage($min, scope);
  if ($max !== undefined && lacks({ $max })) value = fillMessage($max, scope);
  if ($length !== undefined && lacks({ $length })) value = ofLength(value, Number(concrete($length, 0, scope)));
  // A value that is kept for later has to be one that a client can send back.
  return value === undefined && (matchers.$any || matchers.$capture !== undefined) ? PLAIN_VALUES.string : value;
}

/** The string or the array, cut or repeated to this length. */
function ofLength(value: unknown, length: number): unknown {
  if (!Array.isArray(value)) return ''.padEnd(length, typeof value === 'string' && value ? value : PLAIN_VALUES.string);
  return Array.from({ length }, (_, at) => value[at % value.length] ?? 0);
}

/** The first of the patterns that can be made concrete, as a value. */
export function firstFitting(patterns: readonly Pattern[], base: unknown, scope: Scope): unknown {
  for (const pattern of patterns) {
    const value = concrete(pattern, base, scope);
    if (matches(pattern, value, scope)) return value;
  }
  return undefined;
}

function textMatching(pattern: string): unknown {
  const accepts = (value: unknown): boolean => matches({ $regex: pattern }, value);
  const schemas = { documents: { text: { type: 'string', pattern } }, validator: () => accepts };
  return simplestValue({ schemas, name: 'text' });
}
