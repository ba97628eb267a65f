import { showValue } from '../base/index.js';
import type { SendOptions } from '../session/outcome.js';
import type { Cases } from '../values/cases.js';
import { soundCases } from './members.js';
import type { Peer } from './peer.js';
import type { CaseSetup, Check, CheckOptions, Property, PropertyOptions, Setup, Stage, Suite } from './types.js';

export const STAGES: readonly Stage[] = ['basics', 'requests', 'stream', 'errors', 'size', 'leaving', 'hostile'];

export const isAfter = (stage: Stage, earlier: Stage): boolean => STAGES.indexOf(stage) > STAGES.indexOf(earlier);

/** Whether other cases may be played while one of this check is. */
export function mayOverlap({ exclusive, overlaps }: Check): boolean {
  return !exclusive || overlaps === true;
}

const ALONE: CheckOptions = { exclusive: true, overlaps: false, waits: false };

type CasesSource<T> = Cases<T> | ((setup: CaseSetup & Setup) => Cases<T>);

/** A check: a property, or one conversation. */
export function check<T>(
  id: string,
  requirements: readonly string[],
  test: Property<T> | ((peer: Peer) => Promise<unknown>),
  options: CheckOptions = {},
): Check {
  const property: Property = typeof test === 'function' ? forAll({ edges: [undefined] }, test) : test;
  return { ...options, ...(property?.isRace && ALONE), id, requirements, stage: options.stage ?? 'requests', property };
}

/** Holds a conversation for each case, and shrinks one that fails. As in fast-check, `false` fails and `fc.pre` discards. */
export function forAll<T>(
  cases: CasesSource<T>,
  body: (peer: Peer, input: T) => Promise<unknown>,
  options: PropertyOptions = {},
): Property<T> {
  if (typeof cases !== 'function') soundCases(cases);
  return {
    ...options,
    cases: (setup) => (typeof cases === 'function' ? soundCases(cases({ ...setup, prepared: setup.material })) : cases),
    async body(peer, input) {
      if ((await body(peer, input)) !== false) return;
      const given = input === undefined ? '' : ` for ${showValue(input)}`;
      peer.fail({ expected: 'the check holds', actual: `it returned false${given}` });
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

/** Gives a suite its type. Export the result as the default of `suites/<id>/index.ts`. */
export function defineSuite(suite: Suite): Suite {
  return suite;
}
