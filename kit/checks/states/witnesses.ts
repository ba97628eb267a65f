// A reply does not show which state a server is in. The answer to a further request, a witness, does.
import { catching, UsageError } from '../../base/index.js';
import { hasReply } from '../../spec/messages.js';
import { matches } from '../../spec/pattern/index.js';
import { simplestValue } from '../../values/index.js';
import type { PreparedProtocol } from '../types.js';
import { triableIn, wrongStateRuleOf } from './turns.js';

export type Offers = (operation: string) => boolean;

/** Whether a state that does not allow the operation has to answer it otherwise than one that does. */
function isTelling(view: PreparedProtocol, name: string): boolean {
  const { reply } = view.operation(name);
  const rule = wrongStateRuleOf(view, name);
  if (!rule || !view.isMust(rule.requirement)) return false;
  const served = reply && catching(UsageError, () => simplestValue({ schemas: view.protocol.schemas, name: reply }));
  const scope = view.scope(view.sample(name));
  return !served || !rule.allow.some((pattern) => matches(pattern, served, scope));
}

/** The operations that can be sent in `state`, and that `allowing` serves while `refusing` must not. */
export function tellingApart(prepared: PreparedProtocol, state: string, allowing: string, refusing: string): string[] {
  const [serves, refuses] = [prepared.in(allowing), prepared.in(refusing)];
  const tells = (name: string): boolean =>
    hasReply(prepared.operation(name)) &&
    !prepared.operation(name).startsTls &&
    serves.allows(name) &&
    !refuses.allows(name) &&
    isTelling(refuses, name);
  return prepared.once(`telling ${state} ${allowing} ${refusing}`, () => triableIn(prepared, state).filter(tells));
}

/** For each of the other states, a request that only this one allows, and one that only the other does. */
export function witnessesOf(
  prepared: PreparedProtocol,
  state: string,
  offers: Offers = () => true,
  others = prepared.machine?.states ?? [],
): unknown[] {
  const chosen = new Set<string>();
  for (const other of others) {
    for (const names of [tellingApart(prepared, state, state, other), tellingApart(prepared, state, other, state)]) {
      const witness = names.find((name) => chosen.has(name)) ?? names.find(offers);
      if (witness !== undefined) chosen.add(witness);
    }
  }
  return [...chosen].map((name) => prepared.sample(name));
}
