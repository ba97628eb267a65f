// Where a request leaves the server.
import type { Transition } from '../../spec/machine.js';
import type { Fault } from '../../spec/messages.js';
import { keepsState } from '../../spec/requirements.js';
import { check, forAll } from '../check.js';
import { faultOf } from '../common/bad-input.js';
import { keepsStep } from '../common/spoiled.js';
import type { Peer } from '../peer.js';
import { operationsToReach, requestFor, statesInReach } from '../routes.js';
import type { Check, PreparedProtocol, Property } from '../types.js';
import { mayGoOnAfter, Turns, triableIn } from './turns.js';
import { type Offers, tellingApart, witnessesOf } from './witnesses.js';

export interface NamedTransition extends Transition {
  readonly to: string;
  /** What a server breaks that ends up elsewhere. */
  readonly requirement: string;
}

interface Trial {
  readonly operation: string;
  readonly request: unknown;
  readonly fault?: Fault;
  readonly witness: unknown;
}

/** The transitions that a rule of the manifest names. */
export function namedTransitions(prepared: PreparedProtocol): NamedTransition[] {
  const outOf = (from: string, operation: string): NamedTransition[] => {
    const rules = prepared.machine?.usualRulesOut(from, operation) ?? [];
    const distinct = rules.filter(({ state }, at) => rules.findIndex((other) => other.state === state) === at);
    const usual = prepared.declared.requirementOf(operation);
    return distinct.map(({ state: to, requirement = usual }) => ({ from, operation, to, requirement }));
  };
  return prepared.once('named transitions', () =>
    statesInReach(prepared).flatMap((from) => prepared.in(from).generated.flatMap((name) => outOf(from, name))),
  );
}

/** Each request is sent in `from`, and has to leave the server in `to`. */
function trying(
  prepared: PreparedProtocol,
  { from, to, requirement }: Omit<NamedTransition, 'operation'>,
  trials: (offers: Offers) => Trial[],
): Property<Trial> {
  const play = async (peer: Peer, { operation, request, fault, witness }: Trial): Promise<void> => {
    const turns = new Turns(prepared, peer);
    await peer.reach(from);
    const state = await turns.take(from, request, { fault });
    const defect = `after ${fault ? 'an invalid ' : ''}${operation}, the server is not in the state ${to}`;
    if (state === to) await turns.take(to, witness, { as: requirement, defect });
    else if (from !== to) peer.skip(`The server did not take the request that leads to the state ${to}.`);
  };
  const withoutCases = `No request that may be sent tells the state ${to} from another.`;
  return forAll(({ offers = () => true }) => ({ edges: trials(offers) }), play, { withoutCases });
}

function movingCheck(prepared: PreparedProtocol, transition: NamedTransition): Check[] {
  const { from, operation, to, requirement } = transition;
  const request = requestFor(prepared, transition);
  if (request === undefined || witnessesOf(prepared, to).length === 0) return [];
  const isFirst = prepared.machine?.usualRulesOut(from, operation)[0]?.state === to;
  const property = trying(prepared, transition, (offers) =>
    witnessesOf(prepared, to, offers).map((witness) => ({ operation, request, witness })),
  );
  return [
    check(`transitions/${from}/${operation}${isFirst ? '' : `/${to}`}`, [requirement], property, {
      stage: 'errors',
      needs: [operation, ...operationsToReach(prepared, from)],
      assumes: [prepared.declared.requirementOf(operation)],
    }),
  ];
}

/** A protocol may well start over after a bad request. So all that is asked is that one does not lead where a good one would. */
function refusedTrials(prepared: PreparedProtocol, { from, operation, to }: NamedTransition, offers: Offers): Trial[] {
  const view = prepared.in(from);
  const witness = tellingApart(prepared, from, to, from).find(offers);
  const movesAnyway = view.machine?.rulesOut(from, operation).some(({ reply }) => reply !== undefined);
  if (witness === undefined || movesAnyway || !offers(operation)) return [];
  return (['invalidValue', 'missingMember'] as const).flatMap((kind) => {
    const bad = view.invalid(operation, kind).edges.find((each) => keepsStep(view, each));
    return bad
      ? { operation, request: bad.value, fault: faultOf(view, bad, operation), witness: view.sample(witness) }
      : [];
  });
}

function stayingCheck(prepared: PreparedProtocol, state: string): Check[] {
  const view = prepared.in(state);
  const leaving = namedTransitions(prepared).filter(({ from }) => from === state);
  const staying = triableIn(prepared, state).filter(
    (name) => !leaving.some(({ operation }) => operation === name) && mayGoOnAfter(view, name),
  );
  if (staying.length === 0 || witnessesOf(prepared, state).length === 0) return [];
  const requirement = keepsState(prepared);
  const property = trying(prepared, { from: state, to: state, requirement }, (offers) => [
    ...staying.filter(offers).flatMap((operation) =>
      witnessesOf(prepared, state, offers).map((witness) => ({
        operation,
        request: view.sample(operation),
        witness,
      })),
    ),
    ...leaving.flatMap((transition) => refusedTrials(prepared, transition, offers)),
  ]);
  return [
    check(`transitions/${state}`, [requirement], property, {
      stage: 'errors',
      needs: operationsToReach(prepared, state),
    }),
  ];
}

export function transitionChecks(prepared: PreparedProtocol): Check[] {
  return [
    ...namedTransitions(prepared).flatMap((transition) => movingCheck(prepared, transition)),
    ...statesInReach(prepared).flatMap((state) => stayingCheck(prepared, state)),
  ];
}
