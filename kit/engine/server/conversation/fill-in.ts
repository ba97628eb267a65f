// What only a request's connection and its moment can give it.
import type { OperationSpec } from '../../../../generated/kit/manifest.js';
import { below, catching, isObject, valueAt, withValueAt } from '../../../base/index.js';
import type { Reply } from '../../../session/outcome.js';
import type { ConfiguredProtocol } from '../../../spec/configured-protocol.js';
import { usesCaptures } from '../../../spec/narrowing.js';
import { fillMessage, matches, NotCaptured } from '../../../spec/pattern/index.js';
import type { UniqueNames } from '../../../spec/unique-names.js';
import { Spent } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { Draft } from './free-ids.js';

const fillsIn = (view: ConfiguredProtocol): boolean =>
  view.once('fills in', () =>
    Object.values(view.manifest.operations).some((each) => each.unique || usesCaptures(each.with)),
  );

/** An operation's `expect` may capture what later requests need, as a handshake does. */
export function keepCaptures({ session, variables }: PooledConnection, { value, sent }: Reply): void {
  const view = session.protocol.in(sent?.state);
  const { expect }: Partial<OperationSpec> = (sent && fillsIn(view) && view.specOf(sent.request)) || {};
  // After a second login, what the handshake has captured is out of date.
  const isBeforeLogin = view.state === view.machine?.initial && view.state !== view.opening?.afterHandshake;
  if (isBeforeLogin && session.state !== view.state) variables.clear();
  if (expect !== undefined && !view.isError(value)) matches(expect, value, view.scope(sent?.request, variables));
}

function withCaptures(
  { session: { view }, variables }: PooledConnection,
  name: string,
  { request, options }: Draft,
): unknown {
  let filled = request;
  for (const [member, template] of Object.entries(view.operation(name).with ?? {})) {
    if (!usesCaptures(template) || options.fault?.member === below('', member)) continue;
    const value = catching(NotCaptured, () => fillMessage(template, view.scope(undefined, variables)));
    if (value !== undefined) filled = withValueAt(filled, below('', member), value);
    else if (view.allows(name)) throw new Spent(`Nothing on this connection has given the ${member} for ${name}.`);
  }
  return filled;
}

function withEndings(
  view: ConfiguredProtocol,
  names: UniqueNames,
  name: string | undefined,
  { request, options }: Draft,
): unknown {
  let filled = request;
  for (const pointer of options.unique ?? view.manifest.operations[name ?? '']?.unique ?? []) {
    const text = valueAt(filled, pointer);
    if (typeof text !== 'string' || options.fault?.member === pointer || names.isIn(text)) continue;
    const ending = names.next();
    // Where the member has a greatest length, the ending takes the place of its last characters.
    const heads = [text, [...text].slice(0, -ending.length).join('')];
    const candidates = heads.map((head) => withValueAt(filled, pointer, head + ending));
    filled = (options.fault ? candidates[0] : candidates.find((each) => view.operationOf(each) === name)) ?? filled;
  }
  return filled;
}

/** The request with the values that its connection has captured, and with unique endings. */
export function filledIn({ names }: RunContext, pooled: PooledConnection, draft: Draft): Draft {
  const { view } = pooled.session;
  const { options } = draft;
  const name = fillsIn(view) ? (options.fault?.operation ?? view.operationOf(draft.request)) : undefined;
  if (name === undefined && !options.unique?.length) return draft;
  const request =
    options.asWritten || name === undefined || !isObject(draft.request)
      ? draft.request
      : withCaptures(pooled, name, draft);
  const filled = withEndings(view, names, name, { options, request });
  if (request === draft.request || name === undefined || !isObject(filled)) return { options, request: filled };
  const fixed = Object.entries(view.operation(name).with ?? {}).filter(
    ([member]) => options.fault?.member !== below('', member),
  );
  return { options: { ...options, savedAs: Object.fromEntries(fixed) }, request: filled };
}
