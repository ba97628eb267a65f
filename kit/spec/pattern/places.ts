import { below, isObject, itemsOf, memberOf } from '../../base/index.js';
import { matches } from './match.js';
import { isMatcherName, type Matchers, type Pattern, type Scope } from './pattern.js';

/** The JSON Pointers at which a value departs from a pattern. Of a schema's complaints, the first counts. */
export function mismatchedPlaces(pattern: Pattern, value: unknown, scope: Scope, path = ''): string[] {
  if (matches(pattern, value, scope)) return [];
  const inside = (part: Pattern, key: string | number): string[] =>
    mismatchedPlaces(part, memberOf(value, key), scope, below(path, key));
  if (Array.isArray(pattern) && Array.isArray(value) && pattern.length === value.length)
    return itemsOf(pattern).flatMap(inside);
  if (!isObject(pattern)) return [path];
  const { $schema, $allOf = [] }: Matchers = pattern;
  const validate = $schema === undefined ? undefined : scope.schemas?.validator($schema);
  const complaint = validate && !validate(value) ? validate.errors?.[0] : undefined;
  const missing: unknown = complaint?.params.missingProperty;
  const places = [
    ...(complaint ? [below(path + complaint.instancePath, ...(typeof missing === 'string' ? [missing] : []))] : []),
    ...$allOf.flatMap((part) => mismatchedPlaces(part, value, scope, path)),
    ...Object.keys(pattern).flatMap((key) =>
      isMatcherName(key) || !isObject(value) ? [] : inside(memberOf(pattern, key), key),
    ),
  ];
  return places.length > 0 ? places : [path];
}
