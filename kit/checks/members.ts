import { didYouMean, isObject, quoted, UsageError } from '../base/index.js';
import type { Cases } from '../values/cases.js';

const KINDS = {
  'a function': (value: unknown) => typeof value === 'function',
  'a number': (value: unknown) => typeof value === 'number' && !Number.isNaN(value),
  'a string': (value: unknown) => typeof value === 'string',
  'an object': isObject,
  'a list': Array.isArray,
  'a list of strings': (value: unknown) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  'a fast-check arbitrary': (value: unknown) => isObject(value) && typeof value.generate === 'function',
  anything: () => true,
};

/** What each member of `T` holds. The compiler keeps such a table in step with its type. */
export type Members<T> = Readonly<Record<keyof T, keyof typeof KINDS>>;

/**
 * Throws `UsageError` unless `value` has only these members, and all that are `required`. A project's code is loaded
 * without a type check, and a misspelt member would turn a test off in silence.
 */
export function demandMembers<T>(
  what: string,
  value: unknown,
  members: Members<T>,
  required: readonly (keyof T)[] = [],
): asserts value is T {
  if (!isObject(value)) throw new UsageError(`${what} must be an object, and is ${described(value)}.`);
  const names = Object.keys(members) as (keyof T & string)[];
  const unknown = Object.keys(value).find((name) => !Object.hasOwn(members, name));
  if (unknown !== undefined) {
    const mend = didYouMean(unknown, names) || ` The members are: ${names.join(', ')}.`;
    throw new UsageError(`${quoted(unknown)} is no member of ${what}.${mend}`);
  }
  for (const name of names) {
    const member = value[name];
    if ((member ?? undefined) === undefined ? !required.includes(name) : KINDS[members[name]](member)) continue;
    throw new UsageError(`"${name}" of ${what} must be ${members[name]}, and is ${described(member)}.`);
  }
}

function described(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value) && value.some((item) => typeof item === 'object')) return 'a list';
  return isObject(value) ? 'an object' : quoted(value);
}

const CASES: Members<Cases<unknown>> = { edges: 'a list', arbitrary: 'a fast-check arbitrary' };

/** The cases that `forAll` was given, once they are known to be sound. */
export function soundCases<T>(cases: Cases<T>): Cases<T> {
  if (KINDS['a fast-check arbitrary'](cases)) {
    throw new UsageError('the cases are a bare arbitrary. Write them as { edges: [], arbitrary }.');
  }
  demandMembers<Cases<unknown>>('the cases', cases, CASES, ['edges']);
  return cases;
}
