/** JSON Pointers (RFC 6901) into messages. */

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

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

export function memberOf(value: unknown, key: string): unknown {
  const holds = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return holds ? (value as Record<string, unknown>)[key] : undefined;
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
