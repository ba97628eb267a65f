import { isObject, memberOf } from '../base/json.js';
import { below } from '../base/pointer.js';
import { matches, type Pattern, type Scope } from '../spec/pattern/index.js';
import { isMatcherName } from '../spec/pattern/pattern.js';

/** A place where a value departs from a pattern. `was` or `now` is undefined where that one lacks the member. */
export interface Difference {
  readonly pointer: string;
  readonly was: Pattern;
  readonly now: unknown;
}

export const isMatcher = (pattern: Pattern): boolean => isObject(pattern) && Object.keys(pattern).some(isMatcherName);

/** The innermost places at which the value does not fit the pattern. Members that the pattern lacks are free. */
export function differences(was: Pattern, now: unknown, scope: Scope, pointer = ''): Difference[] {
  if (matches(was, now, scope)) return [];
  const sameShape = Array.isArray(was)
    ? Array.isArray(now) && was.length === now.length
    : isObject(was) && isObject(now) && !isMatcher(was);
  if (!sameShape) return [{ pointer, was, now }];
  return Object.entries(was as object).flatMap(([key, member]) =>
    differences(member, memberOf(now, key), scope, below(pointer, key)),
  );
}
