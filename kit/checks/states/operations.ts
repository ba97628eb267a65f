// Each operation in each state.
import { check, forAll } from '../check.js';
import { withBoundaries } from '../common/boundaries.js';
import { stateErrorChecks } from '../common/errors.js';
import { costlyCases, requirementsOf } from '../common/valid.js';
import { verifyValid } from '../common/verify-valid.js';
import { operationsToReach, placesOfOperations, statesInReach } from '../routes.js';
import type { Check, CheckOptions, PreparedProtocol } from '../types.js';
import { triableIn } from './turns.js';

/** An operation gets all its cases in the nearest state that allows it, and fewer where each takes a connection. */
const EDGES = { nearest: Number.POSITIVE_INFINITY, costly: 10, further: 3 };

function validCheck(view: PreparedProtocol, name: string, isNearest: boolean, options: CheckOptions): Check {
  const isCheap = isNearest && view.repeatable.includes(name);
  const edges = isCheap ? EDGES.nearest : isNearest ? EDGES.costly : EDGES.further;
  const property = forAll(
    () => costlyCases(withBoundaries(view, name), edges),
    async (peer, request) => {
      await peer.reach(view.state ?? '');
      await verifyValid(peer, view.operation(name), request);
    },
    isCheap ? { share: 0.3 } : { share: isNearest ? 0.03 : 0.01, cap: 50 },
  );
  return check(`states/${view.state}/${name}`, requirementsOf(view, name), property, options);
}

function wrongStateCheck(view: PreparedProtocol, name: string, options: CheckOptions): Check {
  const rules = view.declared.forWrongState(name);
  const property = forAll(
    () => ({ edges: [view.sample(name)] }),
    async (peer, request) => {
      await peer.reach(view.state ?? '');
      await peer.verify(request);
    },
  );
  const requirements = rules.map(({ requirement }) => requirement);
  return check(`states/${view.state}/${name}`, requirements, property, options);
}

/** What the home state allows has its checks among those that every protocol gets. */
export function operationChecks(prepared: PreparedProtocol): Check[] {
  const places = placesOfOperations(prepared);
  return statesInReach(prepared).flatMap((state) => {
    const view = prepared.in(state);
    return triableIn(prepared, state).flatMap((name) => {
      const options: CheckOptions = { stage: 'errors', needs: [name, ...operationsToReach(prepared, state)] };
      if (!view.allows(name)) return wrongStateCheck(view, name, options);
      const isNearest = places.get(name) === state;
      return [
        ...(view === prepared ? [] : [validCheck(view, name, isNearest, options)]),
        ...(view === prepared && view.repeatable.includes(name)
          ? []
          : stateErrorChecks(view, name, prepared.in(places.get(name)), options)),
      ];
    });
  });
}
