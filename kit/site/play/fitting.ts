// Makes up what a server might send, so that a pattern can be shown as bytes.
import { firstResult, memberOf, withBigInts } from '../../base/index.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { concrete, firstFitting } from '../../engine/client/answers/concrete.js';
import type { Sent } from '../../session/outcome.js';
import { sendersOf } from '../../spec/citations.js';
import { matches, type Pattern, type Scope } from '../../spec/pattern/index.js';
import { simplestValue } from '../../values/index.js';
import type { Carried } from '../arrows.js';
import type { DryConnection } from './connection.js';

/** What the site cannot work out it leaves out. A project's own code is among what may throw. */
export function attempt<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

/** The schema's first example, or else its simplest value. */
export function exampleOf(view: PreparedProtocol, name: string): unknown {
  const { schemas } = view.protocol;
  const stated = memberOf(memberOf(schemas.documents[name], 'examples'), '0');
  return (
    stated ??
    view.once(`site example ${name}`, () => ({ value: attempt(() => simplestValue({ schemas, name })) })).value
  );
}

/** The schemas of the server's messages, the likeliest first. */
function schemasFor(view: PreparedProtocol, sent: Sent | undefined): string[] {
  const all = [...sendersOf(view.manifest)].flatMap(([name, sides]) => (sides.has('server') ? name : []));
  const likely = sent ? [view.specOf(sent.request)?.reply, view.manifest.error] : view.pushes;
  return [...new Set([...likely, ...all])].filter((name) => name !== undefined);
}

/** A message that fits the pattern and a schema and, if it can, also what the model asks of the reply. */
function fitting(view: PreparedProtocol, pattern: Pattern, sent: Sent | undefined, given: Scope['variables']): unknown {
  const scope = view.scope(sent?.request, new Map(given));
  const rules = (sent && attempt(() => view.rules(sent.request, sent.options.fault))) ?? [];
  const demands = rules.flatMap(({ when, allow }) =>
    when === undefined ? [allow.filter((each) => typeof each !== 'symbol')] : [],
  );
  const from = (name: string, choices: readonly Pattern[][]): unknown => {
    let value = exampleOf(view, name);
    for (const allow of choices) value = firstFitting(allow, value, scope) ?? value;
    value = concrete(pattern, value, scope);
    const meets = (allow: readonly Pattern[]): boolean => allow.some((each) => matches(each, value, scope));
    return [[pattern], ...choices].every(meets) && view.fits(name, value) ? value : undefined;
  };
  const names = schemasFor(view, sent);
  const found = firstResult([demands, []], (choices) =>
    firstResult(names, (name) => attempt(() => from(name, choices))),
  );
  if (found !== undefined || view.specOf(sent?.request)?.reply !== undefined) return found;
  // An operation may describe its reply by a pattern alone.
  const bare = concrete(pattern, undefined, scope);
  return matches(pattern, bare, scope) ? bare : undefined;
}

/** The server sends a message that fits, and the pattern captures from it. Undefined if none can be made up. */
export function receiveFitting(
  connection: DryConnection,
  pattern: Pattern,
  variables: Scope['variables'],
  isPush = false,
): Carried | undefined {
  const sent = isPush ? undefined : connection.pending[0];
  const view = connection.view.in(sent?.state);
  const value = attempt(() => withBigInts(fitting(view, pattern, sent, variables)));
  const carried = value === undefined ? undefined : attempt(() => connection.receive(value));
  if (carried) matches(pattern, value, view.scope(sent?.request, variables));
  if (sent && !(carried && view.fits(view.manifest.interim, value))) connection.answered(carried?.value);
  return carried;
}
