/** The JSON Pointer of something inside `pointer`. */
export function below(pointer: string, ...keys: (string | number)[]): string {
  return pointer + keys.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** An assignment that takes `__proto__` as a name like any other. */
export function setMember(holder: object, key: string, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(holder, key, { value, enumerable: true, writable: true, configurable: true });
  } else (holder as Record<string, unknown>)[key] = value;
}
