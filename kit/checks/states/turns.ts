// What the checks of a machine share: which requests can be tried in a state, and how one follows another.
import type { Outcome } from '../../session/outcome.js';
import type { Peer, VerifyOptions } from '../peer.js';
import { placesOfOperations } from '../routes.js';
import { CLOSED, FREE, type Rule } from '../rule.js';
import type { PreparedProtocol } from '../types.js';

/** The operations that the kit may send, and that the state's wire can carry, whether it allows them or not. */
export function triableIn(prepared: PreparedProtocol, state: string): string[] {
  const view = prepared.in(state);
  // Its request may be one that the state allows as another operation.
  const isTriable = (name: string, place = ''): boolean =>
    view.allows(name) ||
    (view.machine?.sharesWire(state, place) === true && view.operationOf(view.sample(name)) === name);
  return view.once('triable', () =>
    [...placesOfOperations(prepared)].flatMap(([name, place]) => (isTriable(name, place) ? name : [])),
  );
}

/** The rule for an operation that the state does not allow, unless any answer will do. */
export function wrongStateRuleOf(view: PreparedProtocol, name: string): Rule | undefined {
  return view.declared.forWrongState(name).find((each) => each !== FREE);
}

/** Whether a correct server may still be there after the operation. */
export function mayGoOnAfter(view: PreparedProtocol, name: string): boolean {
  if (view.allows(name)) return !view.operation(name).closes;
  return wrongStateRuleOf(view, name)?.allow.some((allowed) => allowed !== CLOSED) ?? false;
}

/** Sends requests one after another, each judged in the state that the last has left. */
export class Turns {
  /** A server is free to close after it has refused something, and the next request would meet that. */
  #mayBeClosing: boolean;

  constructor(
    readonly prepared: PreparedProtocol,
    readonly peer: Peer,
    mayBeClosing = false,
  ) {
    this.#mayBeClosing = mayBeClosing;
  }

  /** Resolves to the state after it. Undefined if the connection has ended, or its state is in doubt. */
  async take(state: string, request: unknown, options: VerifyOptions = {}): Promise<string | undefined> {
    const view = this.prepared.in(state);
    const name = view.operationOf(request) ?? '';
    const rules = this.#mayBeClosing ? view.rules(request, options.fault).map(orClose) : undefined;
    const outcome: Outcome = await this.peer.verify(request, { ...options, rules });
    const isRefused =
      options.fault !== undefined || !view.allows(name) || (outcome.kind === 'reply' && view.isError(outcome.value));
    this.#mayBeClosing = isRefused || (this.#mayBeClosing && !view.getsReply(request));
    return outcome.kind === 'closed' ? undefined : this.peer.currentState();
  }
}

const orClose = (rule: Rule): Rule =>
  rule.when === undefined && !rule.allow.includes(CLOSED) ? { ...rule, allow: [...rule.allow, CLOSED] } : rule;
