// Whether two replies are the same, but for what the manifest leaves free and what the oracle does not repeat.
import {
  escapeRegExp,
  identity,
  isNumeric,
  isObject,
  itemsOf,
  mapMembers,
  memberOf,
  pointerParts,
  sameValue,
  toPointer,
  typeOf,
} from '../../../base/index.js';
import { asTemplate } from '../../../checks/oracle/names.js';
import type { Leeway } from '../../../checks/oracle/script.js';
import type { Pattern } from '../../../spec/pattern/index.js';

type Path = readonly (string | number)[];

/** A whole number may be the rounder case of any number. */
const kindOf = (value: unknown): string =>
  value === undefined ? 'nothing' : isNumeric(value) ? 'number' : typeOf(value);

const keysOfBoth = (left: object, right: object): string[] => [
  ...new Set([...Object.keys(left), ...Object.keys(right)]),
];

/** The pointer with `*` for each index. */
export const placeOf = (path: Path): string => toPointer(path.map((key) => (typeof key === 'number' ? '*' : key)));

function leewayAt(rules: readonly Leeway[], path: Path): Leeway | undefined {
  return rules.find(({ at }) => {
    const parts = pointerParts(at);
    return parts.length === path.length && parts.every((part, depth) => part === '*' || part === String(path[depth]));
  });
}

const keptOf = ({ keep }: Leeway, text: unknown): string | undefined =>
  keep === undefined || typeof text !== 'string' ? undefined : new RegExp(keep, 's').exec(text)?.[0];

/** The least and the greatest number that will do. */
function rangeOf({ tolerance = 0, relativeTolerance = 0 }: Leeway, value: unknown): [number, number] | undefined {
  if (!isNumeric(value)) return undefined;
  const distance = Math.max(tolerance, relativeTolerance * Math.abs(Number(value)));
  return distance > 0 ? [Number(value) - distance, Number(value) + distance] : undefined;
}

function inAnyOrder(
  oracle: readonly unknown[],
  target: readonly unknown[],
  rules: readonly Leeway[],
  path: Path,
): boolean {
  const { group = 1 } = leewayAt(rules, path) ?? {};
  const groupsOf = (items: readonly unknown[]): unknown[][] =>
    Array.from({ length: Math.ceil(items.length / group) }, (_, at) => items.slice(at * group, (at + 1) * group));
  const left = groupsOf(target);
  return groupsOf(oracle).every((own) => {
    const at = left.findIndex((other) =>
      own.every((item, index) => !differenceOf(item, other[index], rules, [...path, index])),
    );
    return at >= 0 && left.splice(at, 1).length > 0;
  });
}

/** The first place at which they differ. */
export function differenceOf(
  oracle: unknown,
  target: unknown,
  rules: readonly Leeway[],
  path: Path = [],
): Path | undefined {
  const leeway = leewayAt(rules, path);
  const unless = (isSame: boolean): Path | undefined => (isSame ? undefined : path);
  if (leeway?.compare === 'nothing') return undefined;
  if (kindOf(oracle) !== kindOf(target)) return path;
  if (leeway?.compare === 'type') return undefined;
  const [kept, range] = leeway ? [keptOf(leeway, oracle), rangeOf(leeway, oracle)] : [];
  if (leeway && kept !== undefined) return unless(kept === keptOf(leeway, target));
  if (range) return unless(Number(target) >= range[0] && Number(target) <= range[1]);
  if (Array.isArray(oracle) && Array.isArray(target)) {
    if (oracle.length !== target.length) return path;
    if (leeway?.compare === 'unordered') return unless(inAnyOrder(itemsOf(oracle), itemsOf(target), rules, path));
  } else if (!isObject(oracle) || !isObject(target)) return unless(sameValue(oracle, target));
  for (const key of Array.isArray(oracle) ? oracle.keys() : keysOfBoth(oracle, target as object)) {
    const found = differenceOf(memberOf(oracle, key), memberOf(target, key), rules, [...path, key]);
    if (found) return found;
  }
  return undefined;
}

/** The words that two lines begin with, as a regular expression. */
function sharedWords(first: string, second: string): string | undefined {
  const words = first.split(/(?<= )/);
  const length = words.findIndex((_, at) => !second.startsWith(words.slice(0, at + 1).join('')));
  const shared = words.slice(0, length < 0 ? -1 : length).join('');
  return shared ? `^${escapeRegExp(shared)}` : undefined;
}

function noiseAt(first: unknown, second: unknown, at: string): Leeway {
  if (kindOf(first) !== kindOf(second)) return { at, compare: 'nothing' };
  const sorted = (items: unknown[]): string => itemsOf(items).map(identity).sort().join();
  if (Array.isArray(first) && Array.isArray(second) && sorted(first) === sorted(second))
    return { at, compare: 'unordered' };
  // A reply that is one line has no other member to tell a success from an error.
  const keep = at === '' && typeof first === 'string' ? sharedWords(first, String(second)) : undefined;
  return keep === undefined ? { at, compare: 'type' } : { at, keep };
}

/** The leeway that it takes, beyond these rules, to make two answers of the oracle the same. */
export function noiseBetween(first: unknown, second: unknown, rules: readonly Leeway[], path: Path = []): Leeway[] {
  if (!differenceOf(first, second, rules, path)) return [];
  const own = noiseAt(first, second, placeOf(path));
  const inside = (key: string | number): Leeway[] =>
    noiseBetween(memberOf(first, key), memberOf(second, key), rules, [...path, key]);
  if (isObject(first) && isObject(second)) return keysOfBoth(first, second).flatMap(inside);
  const isItemwise = Array.isArray(first) && Array.isArray(second) && first.length === second.length;
  return isItemwise && own.compare !== 'unordered' ? [...first.keys()].flatMap(inside) : [own];
}

/** The oracle's reply as a transcript expects it. The `target`'s tells which members must not be there. */
export function patternOf(oracle: unknown, target: unknown, rules: readonly Leeway[], path: Path = []): Pattern {
  const leeway = leewayAt(rules, path);
  if (leeway?.compare === 'nothing') return { $optional: { $any: true } };
  if (oracle === undefined) return { $absent: true };
  if (leeway?.compare === 'type') return { $type: kindOf(oracle) };
  const [kept, range] = leeway ? [keptOf(leeway, oracle), rangeOf(leeway, oracle)] : [];
  if (kept !== undefined)
    return {
      $regex: (String(oracle).startsWith(kept) ? '^' : '') + escapeRegExp(kept),
    };
  if (range) return { $min: range[0], $max: range[1] };
  const inside = (key: string | number): Pattern =>
    patternOf(memberOf(oracle, key), memberOf(target, key), rules, [...path, key]);
  if (Array.isArray(oracle)) {
    const items = [...oracle.keys()].map(inside);
    const contained = items.map((item) => ({ $contains: item }));
    return leeway?.compare === 'unordered' && items.length > 1 ? { $length: items.length, $allOf: contained } : items;
  }
  if (!isObject(oracle)) return typeof oracle === 'string' ? asTemplate(oracle) : oracle;
  if (Object.keys(oracle).some((key) => key.startsWith('$'))) return { $literal: oracle };
  return mapMembers({ ...(isObject(target) && target), ...oracle }, (_, key) => inside(key));
}
