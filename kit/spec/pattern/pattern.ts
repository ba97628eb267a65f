import { exactMember, isObject, type JsonType } from '../../base/index.js';
import type { SchemaSet } from '../types.js';

/**
 * What a message has to look like, as plain data. A scalar stands for itself, an array for an array
 * of the same length, and an object for any object with at least those members. A member whose name
 * starts with `$` is a matcher: see `Matchers`.
 */
export type Pattern = unknown;

/** All the matchers of one object have to hold, and so do its ordinary members. */
export interface Matchers {
  /** Any value, as long as there is one. */
  $any?: true;
  /** The member is not there. */
  $absent?: true;
  /** The member is not there, or fits this. */
  $optional?: Pattern;
  $type?: JsonType;
  /** A string in which this is found. Each named group is captured under its name. */
  $regex?: string;
  /** This string, after each `{name}` has been replaced by that variable, and `{/pointer}` by that part of the request. */
  $text?: string;
  /** A string that starts with this. */
  $prefix?: string;
  /** A number within a relative `$tolerance` of this, 1e-9 by default. */
  $near?: number;
  $tolerance?: number;
  $min?: number;
  $max?: number;
  /** A string or an array whose length fits this. */
  $length?: Pattern;
  /** The value of this expression over the request and the options, such as `2 * request.quantity`. */
  $calc?: string;
  $oneOf?: readonly Pattern[];
  $allOf?: readonly Pattern[];
  $not?: Pattern;
  /** An array with an item that fits this. */
  $contains?: Pattern;
  /** An array in which every item fits. */
  $every?: Pattern;
  /** Exactly this value: no unknown members, and no matchers inside. */
  $literal?: unknown;
  /** A value that this schema of the protocol accepts. */
  $schema?: string;
  /** What the request has at this JSON Pointer. */
  $request?: string;
  /** Remembers the value under this name. */
  $capture?: string;
  /** The value that was captured under this name. */
  $var?: string;
}

/** What matchers refer to. */
export interface Scope {
  readonly schemas?: SchemaSet;
  readonly request?: unknown;
  /** The protocol's options. One that has a `range` is a number. */
  readonly options?: Readonly<Record<string, string | number>>;
  readonly variables?: Map<string, unknown>;
  /** The request of an operation that a `$like` starts from. */
  readonly example?: (operation: string, scope: Scope) => unknown;
}

/** One function for each matcher. It gets the matcher's argument first. */
export type ByMatcher<Rest extends unknown[], Result> = {
  readonly [Name in keyof Matchers]-?: (argument: Required<Matchers>[Name], ...rest: Rest) => Result;
};

/** What stands for an argument that a suite in code has left undefined. */
const EMPTY: Matchers = { $regex: '', $text: '', $prefix: '', $request: '', $min: 0, $max: 0, $oneOf: [], $allOf: [] };

/** Typed so that the function of any matcher takes it. */
export function argumentOf(matchers: Matchers, name: keyof Matchers): never {
  return (matchers[name] === undefined ? EMPTY[name] : exactMember(matchers, name, matchers[name])) as never;
}

export function isMatcherName(key: string): key is keyof Matchers {
  return key.startsWith('$');
}

/** A pattern for a value that came from elsewhere, and whose members may be named like matchers. */
export function exactly(value: unknown): Pattern {
  return isObject(value) || Array.isArray(value) ? { $literal: value } : value;
}
