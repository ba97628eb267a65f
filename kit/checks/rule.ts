import type { Fault } from '../spec/messages.js';
import type { Pattern } from '../spec/pattern/index.js';

/** The server sends nothing for the request. A follow-up request proves it. */
export const IGNORED: unique symbol = Symbol.for('tcp-conformance.ignored');
/** The server closes the connection in place of a reply. */
export const CLOSED: unique symbol = Symbol.for('tcp-conformance.closed');
/** The server sends a whole frame whose payload cannot be decoded, as one that echoes bad bytes does. */
export const UNREADABLE: unique symbol = Symbol.for('tcp-conformance.unreadable');

/** One demand on an answer. An answer is right when it meets all the rules of its request. */
export interface Rule {
  /** What an answer that is not allowed breaks. */
  readonly requirement: string;
  /** Patterns of replies, and any of `IGNORED`, `CLOSED` and `UNREADABLE`. */
  readonly allow: readonly Pattern[];
  /** The rule is about replies that fit this, and about nothing else. */
  readonly when?: Pattern;
}

export function rule(requirement: string, ...allow: Pattern[]): Rule {
  return { requirement, allow };
}

export const ANY_REPLY: Pattern = { $any: true };

/** For bad input that a protocol says nothing about: only deafness is wrong. */
export const FREE: Rule = rule('COM-NOT-DEAF', ANY_REPLY, IGNORED, CLOSED);

/** As `FREE`, and the answer need not be readable. */
export const ANYTHING: Rule = rule(FREE.requirement, ...FREE.allow, UNREADABLE);

/**
 * Says what a correct server answers. It gets the rules that the manifest declares for the request,
 * and returns them, more, or others.
 */
export type Model = (request: unknown, context: ModelContext) => readonly Rule[];

export interface ModelContext {
  /** The name of the request's operation. Absent for some faults. */
  readonly operation?: string;
  /** Present when the request is bad on purpose. */
  readonly fault?: Fault;
  readonly declared: readonly Rule[];
  readonly options: Readonly<Record<string, string>>;
  /** The state of the connection, where the protocol has states. */
  readonly state?: string | undefined;
}
