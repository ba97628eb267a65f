import { isLargeDouble } from './numbers.js';

// An integer beyond 2^53 stands in a message as the nearest double, so that suites, validators and `JSON.stringify`
// meet plain numbers only. Its exact value is noted here, under the object or array that holds it. Taken out of its
// holder it is a bigint. The helpers of base/ take both forms; a copy that is made in any other way is rounded.

const notes = new WeakMap<object, Map<string, bigint>>();

/** The exact value of a member that was read from its holder. A note is void once the member has changed. */
export function exactMember(holder: object, key: string | number, member: unknown): unknown {
  if (!isLargeDouble(member)) return member;
  const noted = notes.get(holder)?.get(String(key));
  return noted !== undefined && Number(noted) === member ? noted : member;
}

/** Takes note of a value that is about to become a member, and returns what to store. */
export function noteMember(holder: object, key: string | number, value: unknown): unknown {
  if (typeof value === 'bigint' && isLargeDouble(Number(value))) {
    notes.set(holder, (notes.get(holder) ?? new Map<string, bigint>()).set(String(key), value));
  } else if (isLargeDouble(value)) notes.get(holder)?.delete(String(key));
  return typeof value === 'bigint' ? Number(value) : value;
}

/** A shallow copy that stays exact. */
export function shallowCopy<T extends object>(holder: T): T {
  const copy = (Array.isArray(holder) ? [...holder] : { ...holder }) as T;
  const noted = notes.get(holder);
  if (noted) notes.set(copy, new Map(noted));
  return copy;
}

/** No instance of a class, such as a `Buffer`. Those are not looked into. */
export const isRecord = (value: object): value is Record<string, unknown> =>
  value.constructor === Object || [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** Whether the value is or holds a bigint or, with `orDouble`, a number that may stand for one. */
export function holdsLarge(value: unknown, orDouble = true): boolean {
  if (typeof value !== 'object') return typeof value === 'bigint' || (orDouble && isLargeDouble(value));
  if (value === null) return false;
  // Plain loops: every message comes through here.
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) if (holdsLarge(value[at], orDouble)) return true;
  } else if (isRecord(value)) {
    for (const key in value) if (holdsLarge(value[key], orDouble)) return true;
  }
  return false;
}

function converted(value: unknown, toPlain: boolean): unknown {
  if (typeof value !== 'object' || value === null || !(Array.isArray(value) || isRecord(value))) return value;
  let copy: object | undefined;
  for (const [key, member] of Object.entries(value)) {
    const inner = converted(toPlain ? member : exactMember(value, key, member), toPlain);
    if (Object.is(inner, member) && !(toPlain && typeof member === 'bigint')) continue;
    copy ??= shallowCopy(value);
    Object.defineProperty(copy, key, { value: toPlain ? noteMember(copy, key, inner) : inner });
  }
  return copy ?? value;
}

/** The value with a plain number for each bigint. It is the same object if it has none. */
export function withPlainNumbers<T>(value: T): T {
  if (typeof value === 'bigint') return Number(value) as T;
  return holdsLarge(value, false) ? (converted(value, true) as T) : value;
}

/** The value with a bigint for each integer beyond 2^53 whose digits are known. It is the same object if it has none. */
export function withBigInts<T>(value: T): T {
  return holdsLarge(value) ? (converted(value, false) as T) : value;
}
