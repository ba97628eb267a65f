import { noteMember, shallowCopy } from './exact.js';
import { memberOf, setMember } from './json.js';
import { getOrAdd } from './memo.js';

// JSON Pointers (RFC 6901) into messages.

const parsed = new Map<string, readonly string[]>();

const unescaped = (part: string): string => part.replaceAll('~1', '/').replaceAll('~0', '~');

export function pointerParts(pointer: string): readonly string[] {
  const split = (): string[] => pointer.split('/').slice(1).map(unescaped);
  return parsed.size < 1000 ? getOrAdd(parsed, pointer, split) : (parsed.get(pointer) ?? split());
}

/** What stands at a pointer, or at the end of a path of names and indexes. */
export function valueAt(value: unknown, place: string | readonly (string | number)[]): unknown {
  return (typeof place === 'string' ? pointerParts(place) : place).reduce(memberOf, value);
}

export const toPointer = (path: readonly (string | number)[]): string => below('', ...path);

/** A copy of the value with one member replaced. Objects that are missing on the way are made. */
export function withValueAt(value: unknown, pointer: string, member: unknown): unknown {
  const put = (holder: unknown, [key, ...rest]: readonly string[]): unknown => {
    if (key === undefined) return member;
    const inner = put(memberOf(holder, key), rest);
    const copy = typeof holder === 'object' && holder !== null ? shallowCopy(holder) : {};
    const name = Array.isArray(copy) ? String(Number(key)) : key;
    setMember(copy, name, noteMember(copy, name, inner));
    return copy;
  };
  return put(value, pointerParts(pointer));
}

/** The JSON Pointer of something inside `pointer`. */
export function below(pointer: string, ...keys: (string | number)[]): string {
  return pointer + keys.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}
