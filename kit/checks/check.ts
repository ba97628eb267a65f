import type { Cases } from '../values/cases.js';
import type { Peer, SendOptions } from './peer.js';
import type { Material } from './prepare.js';

/** The order of a run. Checks that are likely to kill a server come last. */
export const STAGES = ['basics', 'requests', 'stream', 'errors', 'size', 'leaving', 'hostile'] as const;
export type Stage = (typeof STAGES)[number];

/** What the cases of a property can be made from. */
export interface Setup {
  readonly material: Material;
  /** The generated operations that the server offers, beginning with that of `sample`. */
  readonly operations: readonly string[];
  /** A valid request that is harmless to repeat. */
  readonly sample: unknown;
}

export interface PropertyOptions {
  /** The part of `--runs` that it gets. 1 by default. */
  readonly share?: number;
  /** The most random cases, for those that need a pause or their own connection. */
  readonly cap?: number;
  /** Why the check is skipped when there are no cases. */
  readonly withoutCases?: string;
}

export interface Property<T = unknown> extends PropertyOptions {
  cases(setup: Setup): Cases<T>;
  body(peer: Peer, input: T): Promise<void>;
  /** Present when a case is one valid request with one reply, so that many can go in one write. */
  request?(input: T): { request: unknown; options?: SendOptions };
}

export interface CheckOptions {
  /** `requests` by default. */
  readonly stage?: Stage;
  /** Features of the suite without which it is skipped. */
  readonly needs?: readonly string[];
  /** Requirements that it builds on. It is skipped when one is known to be broken. */
  readonly assumes?: readonly string[];
  /** What a server breaks that stops serving in this check. COM-SURVIVE by default. */
  readonly deathBreaks?: string;
  /** It opens connections of its own, or changes what other checks see, so nothing runs beside it. */
  readonly exclusive?: boolean;
  /** It is exclusive only for its connections, so on a slow server with many to spare its cases may overlap others. */
  readonly overlaps?: boolean;
  /** It spends its time in a pause, so later checks may run meanwhile. */
  readonly waits?: boolean;
}

export interface Check extends CheckOptions {
  /** Like a path: `errors/missing-member`. Baselines and scripts depend on it. */
  readonly id: string;
  /** What it tests. The first is the one that `peer.expect` blames. */
  readonly requirements: readonly string[];
  readonly stage: Stage;
  readonly property: Property;
}

/** Whether other cases may be played while one of this check is. */
export function mayOverlap({ exclusive, overlaps }: Check): boolean {
  return !exclusive || overlaps === true;
}

type CasesSource<T> = Cases<T> | ((setup: Setup) => Cases<T>);

/** A check: a property, or one conversation. */
export function check<T>(
  id: string,
  requirements: readonly string[],
  test: Property<T> | ((peer: Peer) => Promise<void>),
  options: CheckOptions = {},
): Check {
  const property: Property = typeof test === 'function' ? forAll({ edges: [undefined] }, test) : test;
  return { ...options, id, requirements, stage: options.stage ?? 'requests', property };
}

/** Holds a conversation for each case. The engine shrinks a case that fails. */
export function forAll<T>(
  cases: CasesSource<T>,
  body: (peer: Peer, input: T) => Promise<unknown>,
  options: PropertyOptions = {},
): Property<T> {
  return {
    ...options,
    cases: typeof cases === 'function' ? cases : () => cases,
    body: async (peer, input) => {
      await body(peer, input);
    },
  };
}

/** Sends one valid request for each case, and judges its reply by the model. The engine may pipeline these. */
export function eachRequest<T>(
  cases: CasesSource<T>,
  request: (input: T) => { request: unknown; options?: SendOptions } = (input) => ({ request: input }),
  options: PropertyOptions = {},
): Property<T> {
  const body = (peer: Peer, input: T): Promise<unknown> => {
    const made = request(input);
    return peer.verify(made.request, made.options);
  };
  return { ...forAll(cases, body, options), request };
}
