// A reply does not show which state a server is in. The answer to a further request, a witness, does.
import { catching, UsageError } from '../../base/index.js';
import type { Transition } from '../../spec/machine.js';
import { hasReply } from '../../spec/messages.js';
import { matches } from '../../spec/pattern/index.js';
import { keepsState } from '../../spec/requirements.js';
import { simplestValue } from '../../values/index.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { operationsToReach, requestFor, statesInReach } from '../routes.js';
import type { CaseSetup, Check, PreparedProtocol } from '../types.js';
import { mayGoOnAfter, Turns, triableIn, wrongStateRuleOf } from './turns.js';

type Offers = (operation: string) => boolean;

/** Whether a state that does not allow the operation has to answer it otherwise than one that does. */
function isTelling(view: PreparedProtocol, name: string): boolean {
  const { reply } = view.operation(name);
  const rule = wrongStateRuleOf(view, name);
  if (!rule || !view.isMust(rule.requirement)) return false;
  const served = reply && catching(UsageError, () => simplestValue({ schemas: view.protocol.schemas, name: reply }));
  const scope = view.scope(view.sample(name));
  return !served || !rule.allow.some((pattern) => matches(pattern, served, scope));
}

/** For each other state, an operation that only this one allows, and one that only the other does. */
function witnessesOf(prepared: PreparedProtocol, state: string, offers: Offers): string[] {
  const due = prepared.in(state);
  const candidates = triableIn(prepared, state).filter(
    (name) => offers(name) && hasReply(due.operation(name)) && !due.operation(name).startsTls,
  );
  const chosen = new Set<string>();
  for (const other of (prepared.machine?.states ?? []).map((each) => prepared.in(each))) {
    const onlyIn = (allowing: PreparedProtocol, refusing: PreparedProtocol) => (name: string) =>
      allowing.allows(name) && !refusing.allows(name) && isTelling(refusing, name);
    for (const tells of [onlyIn(due, other), onlyIn(other, due)]) {
      const witness = [...chosen, ...candidates].find(tells);
      if (witness !== undefined) chosen.add(witness);
    }
  }
  return [...chosen];
}

type Trial = readonly [request: unknown, witness: unknown];

/** Each of the requests is sent in `from`, and has to leave the server in `to`. */
function trials(
  prepared: PreparedProtocol,
  from: string,
  to: string,
  requirement: string,
  requests: (offers: Offers) => unknown[],
) {
  const cases = ({ offers = () => true }: CaseSetup) => {
    const witnesses = witnessesOf(prepared, to, offers).map((name) => prepared.in(to).sample(name));
    return { edges: requests(offers).flatMap((request) => witnesses.map((witness): Trial => [request, witness])) };
  };
  const play = async (peer: Peer, [request, witness]: Trial): Promise<void> => {
    const turns = new Turns(prepared, peer);
    await peer.reach(from);
    const state = await turns.take(from, request);
    if (state === to) await turns.take(to, witness, { as: requirement });
    else if (from !== to) peer.skip(`The server did not take the request that leads to the state ${to}.`);
  };
  return forAll(cases, play, { withoutCases: `No request that may be sent tells the state ${to} from another.` });
}

/** The transitions that a rule of the manifest names, each with what a server breaks that misses it. */
export function namedTransitions(prepared: PreparedProtocol): (Transition & { to: string; requirement: string })[] {
  return statesInReach(prepared).flatMap((from) =>
    prepared.in(from).generated.flatMap((operation) =>
      (prepared.machine?.usualRulesOut(from, operation) ?? []).map(({ state: to, requirement }) => ({
        from,
        operation,
        to,
        requirement: requirement ?? prepared.declared.requirementOf(operation),
      })),
    ),
  );
}

export function transitionChecks(prepared: PreparedProtocol): Check[] {
  const canBeTold = (state: string): boolean =>
    prepared.once(`can be told ${state}`, () => witnessesOf(prepared, state, () => true).length > 0);
  const named = namedTransitions(prepared);
  const moving = named.flatMap((transition, at) => {
    const { from, operation, to, requirement } = transition;
    const siblings = named.filter((each) => each.from === from && each.operation === operation);
    const request = requestFor(prepared, transition);
    if (
      !canBeTold(to) ||
      request === undefined ||
      named.indexOf(siblings.find((each) => each.to === to) ?? transition) !== at
    )
      return [];
    const id = `transitions/${from}/${operation}${siblings[0] === transition ? '' : `/${to}`}`;
    const needs = [operation, ...operationsToReach(prepared, from)];
    return check(
      id,
      [requirement],
      trials(prepared, from, to, requirement, () => [request]),
      { stage: 'errors', needs, assumes: [prepared.declared.requirementOf(operation)] },
    );
  });
  const staying = statesInReach(prepared).flatMap((state) => {
    const view = prepared.in(state);
    const isNamed = (name: string): boolean =>
      named.some(({ from, operation }) => from === state && operation === name);
    const names = triableIn(prepared, state).filter((name) => !isNamed(name) && mayGoOnAfter(view, name));
    if (!canBeTold(state) || names.length === 0) return [];
    const requests = (offers: Offers): unknown[] => names.filter(offers).map((name) => view.sample(name));
    const property = trials(prepared, state, state, keepsState(prepared), requests);
    return check(`transitions/${state}`, [keepsState(prepared)], property, {
      stage: 'errors',
      needs: operationsToReach(prepared, state),
    });
  });
  return [...moving, ...staying];
}
