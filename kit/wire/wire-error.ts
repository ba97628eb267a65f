/** Bytes that cannot be read, or a value that cannot be written. The message is a clause that reports quote. */
export class WireError extends Error {
  override name = 'WireError';

  /** By name, because a project's `wire.ts` may throw the class from another copy of this package. */
  static override [Symbol.hasInstance](value: unknown): value is WireError {
    return value instanceof Error && value.name === 'WireError';
  }
}
