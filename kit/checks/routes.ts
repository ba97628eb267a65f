// How the kit brings a connection to a state.
import { firstResult } from '../base/index.js';
import type { Transition } from '../spec/machine.js';
import type { PreparedProtocol } from './types.js';

export interface Route {
  /** Whether the connection has the handshake first. */
  readonly hasHandshake: boolean;
  readonly hops: readonly Transition[];
}

/** The way with the fewest requests. It goes by operations that the options bar only if there is no other. */
export function routeTo(prepared: PreparedProtocol, state: string): Route | undefined {
  const { machine, opening, barred } = prepared;
  if (!machine || !opening) return undefined;
  const by = (maySend: (operation: string) => boolean): Route | undefined => {
    const from = (start: string): Transition[] | undefined => machine.routesFrom(start, maySend).get(state);
    // A handshake in code may be the only way home.
    const [after, without] = [from(opening.afterHandshake) ?? from(opening.home), from(machine.initial)];
    const skipsIt = without && state !== opening.home && (!after || without.length < after.length);
    return skipsIt ? { hasHandshake: false, hops: without } : after && { hasHandshake: true, hops: after };
  };
  return prepared.once(`route to ${state}`, () => firstResult([(name: string) => !barred.has(name), () => true], by));
}

/** The operations that a server has to offer for that. */
export function operationsToReach(prepared: PreparedProtocol, state: string): string[] {
  return routeTo(prepared, state)?.hops.map(({ operation }) => operation) ?? [];
}

/** The states that the kit can reach: home, and then the nearest first. */
export function statesInReach(prepared: PreparedProtocol): string[] {
  const distance = (state: string): number =>
    state === prepared.state ? -1 : operationsToReach(prepared, state).length;
  const states = prepared.machine?.states.filter((state) => routeTo(prepared, state)) ?? [];
  return states.sort((left, right) => distance(left) - distance(right));
}

/** Each operation that the kit may send, with the nearest state that allows it. Without states, that is undefined. */
export function placesOfOperations(prepared: PreparedProtocol): ReadonlyMap<string, string | undefined> {
  return prepared.once('places of operations', () => {
    const places = new Map<string, string | undefined>();
    for (const state of prepared.machine ? statesInReach(prepared) : [undefined]) {
      for (const name of prepared.in(state).generated) if (!places.has(name)) places.set(name, state);
    }
    return places;
  });
}

/** The simplest request that takes a transition, and that a server may serve. */
export function requestFor(prepared: PreparedProtocol, { from, operation, to }: Transition): unknown {
  const view = prepared.in(from);
  const takesIt = (request: unknown): boolean => {
    const refusal = view.declared.refusalOf(operation, request);
    return (!refusal || refusal.mayServe === true) && (to === undefined || view.stateAfter(request) === to);
  };
  return takesIt(view.sample(operation)) ? view.sample(operation) : view.valid(operation).edges.find(takesIt);
}

/** Whether a client has something to say on a new connection before its first request. */
export function hasOpening({ manifest, suite, machine, state }: PreparedProtocol): boolean {
  return Boolean(manifest.handshake || suite.handshake) || state !== machine?.initial;
}
