import {
  didYouMean,
  exactMember,
  isAtMost,
  isNumeric,
  isObject,
  itemsOf,
  memberOf,
  sameValue,
  typeOf,
  UsageError,
  valueAt,
} from '../../base/index.js';
import { regexOf } from '../regex/regex.js';
import { expressionOf, lengthOf } from './expression.js';
import { argumentOf, type ByMatcher, isMatcherName, type Matchers, type Pattern, type Scope } from './pattern.js';
import { capture, fillMessage, fillText, variable } from './variables.js';

const HOLDS: ByMatcher<[value: unknown, scope: Scope, all: Matchers], boolean> = {
  $any: () => true,
  $absent: () => false,
  $optional: (pattern, value, scope) => matches(pattern, value, scope),
  $type: (type, value) => type === typeOf(value) || (type === 'number' && isNumeric(value)),
  $regex: (source, value, scope) => typeof value === 'string' && matchesRegex(source, value, scope),
  $text: (template, value, scope) => value === fillText(template, scope),
  $prefix: (prefix, value) => typeof value === 'string' && value.startsWith(prefix),
  $near: (wanted, value, _, { $tolerance = 1e-9 }) =>
    isNumeric(value) && isNear(Number(value), Number(wanted), $tolerance),
  $tolerance: () => true,
  $min: (least, value, scope) => areInOrder(fillMessage(least, scope), value),
  $max: (most, value, scope) => areInOrder(value, fillMessage(most, scope)),
  $length: (pattern, value, scope) => lengthOf(value) !== undefined && matches(pattern, lengthOf(value), scope),
  $calc: (text, value, scope) => sameValue(expressionOf(text).evaluate(scope), value),
  $oneOf: (choices, value, scope) => itemsOf(choices).some((choice) => matches(choice, value, scope)),
  $allOf: (parts, value, scope) => itemsOf(parts).every((part) => matches(part, value, scope)),
  $not: (pattern, value, scope) => !matches(pattern, value, scope),
  $contains: (pattern, value, scope) =>
    Array.isArray(value) && itemsOf(value).some((item) => matches(pattern, item, scope)),
  $every: (pattern, value, scope) =>
    Array.isArray(value) && itemsOf(value).every((item) => matches(pattern, item, scope)),
  $literal: (literal, value) => sameValue(literal, value),
  $schema: (name, value, { schemas }) => schemas?.validator(name)(value) === true,
  $request: (pointer, value, { request }) => sameValue(valueAt(request, pointer), value),
  $capture(name, value, scope) {
    capture(name, value, scope);
    return true;
  },
  $var: (name, value, scope) => sameValue(variable(name, scope), value),
};

export const MATCHER_NAMES: readonly string[] = Object.keys(HOLDS);

/** Whether the value fits the pattern. Captures go into the scope's variables. */
export function matches(pattern: Pattern, value: unknown, scope: Scope = {}): boolean {
  if (Array.isArray(pattern)) {
    if (!Array.isArray(value) || value.length !== pattern.length) return false;
    return itemsOf(pattern).every((item, index) => matches(item, memberOf(value, index), scope));
  }
  if (!isObject(pattern)) return sameValue(pattern, value);
  if (value === undefined) return pattern.$absent === true || '$optional' in pattern;
  let empty = true;
  for (const key in pattern) {
    empty = false;
    const holds = isMatcherName(key)
      ? matcherHolds(key, pattern, value, scope)
      : isObject(value) && matches(exactMember(pattern, key, pattern[key]), memberOf(value, key), scope);
    if (!holds) return false;
  }
  return !empty || isObject(value);
}

function matcherHolds(name: keyof Matchers, matchers: Matchers, value: unknown, scope: Scope): boolean {
  const holds = HOLDS[name];
  if (!holds) throw new UsageError(`"${name}" is no matcher.${didYouMean(name, MATCHER_NAMES)}`);
  return holds(argumentOf(matchers, name), value, scope, matchers);
}

const areInOrder = (low: unknown, high: unknown): boolean => isNumeric(low) && isNumeric(high) && isAtMost(low, high);

function matchesRegex(source: string, text: string, { variables }: Scope): boolean {
  const groups = regexOf(source).groups(text);
  for (const [name, part] of Object.entries(groups ?? {})) variables?.set(name, part ?? '');
  return groups !== undefined;
}

function isNear(actual: number, wanted: number, tolerance: number): boolean {
  if (actual === wanted) return true;
  if (wanted === 0 || !Number.isFinite(wanted)) return false;
  // Among the subnormal doubles one step is more than any tolerance.
  return Math.abs(actual - wanted) <= Math.max(tolerance * Math.abs(wanted), Number.MIN_VALUE);
}
