import { isObject, memberOf } from './json.js';
import { getOrAdd } from './memo.js';

// JSON Pointers (RFC 6901) into messages.

const parsed = new Map<string, readonly string[]>();

const unescaped = (part: string): string => part.replaceAll('~1', '/').replaceAll('~0', '~');

export function pointerParts(pointer: string): readonly string[] {
  const split = (): string[] => pointer.split('/').slice(1).map(unescaped);
  return parsed.size < 1000 ? getOrAdd(parsed, pointer, split) : (parsed.get(pointer) ?? split());
}

export function valueAt(value: unknown, pointer: string): unknown {
  return pointerParts(pointer).reduce(memberOf, value);
}

/** A copy of the value with one member replaced. Objects that are missing on the way are made. */
export function withValueAt(value: unknown, pointer: string, member: unknown): unknown {
  const put = (holder: unknown, [key, ...rest]: readonly string[]): unknown => {
    if (key === undefined) return member;
    const inner = put(memberOf(holder, key), rest);
    if (!Array.isArray(holder)) return { ...(isObject(holder) ? holder : {}), [key]: inner };
    return Object.assign([...holder], { [Number(key)]: inner });
  };
  return put(value, pointerParts(pointer));
}

/** The JSON Pointer of something inside `pointer`. */
export function below(pointer: string, ...keys: (string | number)[]): string {
  return pointer + keys.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}
