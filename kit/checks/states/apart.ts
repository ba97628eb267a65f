// A server that keeps a session's state in one place for all its connections.
import { COMMON } from '../../spec/requirements.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { operationsToReach, requestFor, statesInReach } from '../routes.js';
import type { Check, PreparedProtocol } from '../types.js';
import { type NamedTransition, namedTransitions } from './transitions.js';
import { Turns } from './turns.js';
import { type Offers, witnessesOf } from './witnesses.js';

/** One connection stands in `state`, while another takes the transition. */
interface Meeting {
  readonly state: string;
  readonly transition: NamedTransition;
  readonly witness: unknown;
}

function meetings(prepared: PreparedProtocol, offers: Offers = () => true): Meeting[] {
  const isInReach = (state: string): boolean => operationsToReach(prepared, state).every(offers);
  const takeable = namedTransitions(prepared).filter(
    (each) =>
      each.from !== each.to &&
      offers(each.operation) &&
      isInReach(each.from) &&
      !prepared.operation(each.operation).startsTls,
  );
  // The same operation into the same state runs the same code, wherever it starts.
  const distinct = takeable.filter(
    ({ operation, to }, at) => takeable.findIndex((other) => other.operation === operation && other.to === to) === at,
  );
  return statesInReach(prepared)
    .filter(isInReach)
    .flatMap((state) =>
      distinct.flatMap((transition) =>
        witnessesOf(prepared, state, offers, [transition.to]).map((witness) => ({ state, transition, witness })),
      ),
    );
}

async function staysPut(
  prepared: PreparedProtocol,
  peer: Peer,
  { state, transition, witness }: Meeting,
): Promise<void> {
  const request = requestFor(prepared, transition);
  if ((await peer.connections(2)) < 2) peer.skip('The server takes one connection at a time.');
  await peer.reach(state);
  const other = await peer.open({ state: transition.from });
  if (request !== undefined) await other.verify(request);
  const defect = `after ${transition.operation} on another connection, the server is not in the state ${state}`;
  // A server may end a session when its user begins another.
  await new Turns(prepared, peer, true).take(state, witness, { as: COMMON.stateApart, defect });
}

export function apartChecks(prepared: PreparedProtocol): Check[] {
  if (meetings(prepared).length === 0) return [];
  const property = forAll(
    ({ offers }) => ({ edges: meetings(prepared, offers) }),
    (peer, meeting) => staysPut(prepared, peer, meeting),
    { withoutCases: 'No request that may be sent tells two states apart.' },
  );
  const assumes = [
    ...new Set(namedTransitions(prepared).map(({ operation }) => prepared.declared.requirementOf(operation))),
  ];
  return [
    check('states/apart', [COMMON.stateApart], property, { stage: 'errors', exclusive: true, overlaps: true, assumes }),
  ];
}
