// JSON Pointers (RFC 6901) into messages.
import { isObject, memberOf } from './json.js';

const parsed = new Map<string, readonly string[]>();

export function pointerParts(pointer: string): readonly string[] {
  let parts = parsed.get(pointer);
  if (!parts) {
    parts = pointer
      .split('/')
      .slice(1)
      .map((part) => part.replaceAll('~1', '/').replaceAll('~0', '~'));
    if (parsed.size < 1000) parsed.set(pointer, parts);
  }
  return parts;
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
