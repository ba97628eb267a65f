import { UsageError } from 'tcp-conformance';

/** What a server puts up with. Past a limit it sends the protocol's error, where there is one, and closes. */
export interface Limits {
  /** The longest request. */
  readonly maxMessageBytes: number;
  readonly maxConnections: number;
  /** Unread requests and unsent replies, over all connections. Past it, the connections that hold most are closed. */
  readonly maxBufferedBytes: number;
  /** Unanswered requests of one connection. At this many the server stops reading it; nothing is refused. */
  readonly maxInFlight: number;
  /** How long a connection may neither send nor read. */
  readonly idleMs: number;
  /** How long `stop` waits for handlers to finish and for replies to leave. */
  readonly stopMs: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxMessageBytes: 2 * 1024 * 1024,
  maxConnections: 4096,
  maxBufferedBytes: 64 * 1024 * 1024,
  maxInFlight: 1024,
  idleMs: 5 * 60 * 1000,
  stopMs: 2000,
};

/** The defaults, replaced by each of the choices in turn. */
export function resolveLimits(...choices: (Partial<Limits> | undefined)[]): Limits {
  const limits: Record<keyof Limits, number> = { ...DEFAULT_LIMITS };
  for (const [name, value] of choices.flatMap((choice) => Object.entries(choice ?? {}))) {
    if (!Object.hasOwn(limits, name)) {
      throw new UsageError(`There is no limit "${name}". The limits are ${Object.keys(limits).join(', ')}.`);
    }
    if (value === undefined) continue;
    if (!(value > 0)) throw new UsageError(`The limit ${name} must be a number above 0, not ${value}.`);
    limits[name as keyof Limits] = value;
  }
  return limits;
}
