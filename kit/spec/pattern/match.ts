import { isObject, memberOf, sameValue, typeOf } from '../../base/json.js';
import { valueAt } from '../../base/pointer.js';
import { didYouMean } from '../../base/suggest.js';
import { UsageError } from '../../base/usage-error.js';
import { isMatcherName, MATCHER_NAMES, type Matchers, type Pattern, type Scope } from './pattern.js';
import { fillText, variable } from './variables.js';

/** Whether the value fits the pattern. Captures go into the scope's variables. */
export function matches(pattern: Pattern, value: unknown, scope: Scope = {}): boolean {
  if (Array.isArray(pattern)) {
    if (!Array.isArray(value) || value.length !== pattern.length) return false;
    return pattern.every((item, index) => matches(item, value[index], scope));
  }
  if (!isObject(pattern)) return pattern === value;
  if (value === undefined) return pattern.$absent === true || '$optional' in pattern;
  let empty = true;
  for (const key in pattern) {
    empty = false;
    const holds = isMatcherName(key)
      ? matcherHolds(key, pattern, value, scope)
      : isObject(value) && matches(pattern[key], memberOf(value, key), scope);
    if (!holds) return false;
  }
  return !empty || isObject(value);
}

function matcherHolds(name: string, matchers: Matchers, value: unknown, scope: Scope): boolean {
  const text = typeof value === 'string' ? value : undefined;
  const number = typeof value === 'number' ? value : Number.NaN;
  switch (name) {
    case '$any':
    case '$tolerance':
      return true;
    case '$absent':
      return false;
    case '$optional':
      return matches(matchers.$optional, value, scope);
    case '$type':
      return matchers.$type === typeOf(value) || (matchers.$type === 'number' && typeof value === 'number');
    case '$regex':
      return text !== undefined && matchesRegex(matchers.$regex ?? '', text, scope);
    case '$text':
      return text === fillText(matchers.$text ?? '', scope);
    case '$prefix':
      return text?.startsWith(matchers.$prefix ?? '') === true;
    case '$near':
      return isNear(number, matchers.$near ?? 0, matchers.$tolerance ?? 1e-9);
    case '$min':
      return number >= (matchers.$min ?? 0);
    case '$max':
      return number <= (matchers.$max ?? 0);
    case '$oneOf':
      return (matchers.$oneOf ?? []).some((choice) => matches(choice, value, scope));
    case '$allOf':
      return (matchers.$allOf ?? []).every((part) => matches(part, value, scope));
    case '$not':
      return !matches(matchers.$not, value, scope);
    case '$contains':
      return Array.isArray(value) && value.some((item) => matches(matchers.$contains, item, scope));
    case '$literal':
      return sameValue(matchers.$literal, value);
    case '$schema':
      return scope.schemas?.validator(matchers.$schema ?? '')(value) === true;
    case '$request':
      return sameValue(valueAt(scope.request, matchers.$request ?? ''), value);
    case '$var':
      return sameValue(variable(matchers.$var ?? '', scope), value);
    case '$capture':
      scope.variables?.set(matchers.$capture ?? '', value);
      return true;
    default:
      throw new UsageError(`"${name}" is no matcher.${didYouMean(name, MATCHER_NAMES)}`);
  }
}

function matchesRegex(source: string, text: string, { variables }: Scope): boolean {
  const found = new RegExp(source, 'u').exec(text);
  for (const [name, part] of Object.entries(found?.groups ?? {})) variables?.set(name, part ?? '');
  return found !== null;
}

function isNear(actual: number, wanted: number, tolerance: number): boolean {
  if (actual === wanted) return true;
  if (wanted === 0 || !Number.isFinite(wanted)) return false;
  // Among the subnormal doubles one step is more than any tolerance.
  return Math.abs(actual - wanted) <= Math.max(tolerance * Math.abs(wanted), Number.MIN_VALUE);
}
