import { either, showValue } from '../../base/index.js';
import type { Machine } from '../../spec/machine.js';
import type { PreparedProtocol } from '../types.js';
import type { ClientCheck, ClientEvent, Watcher } from './check.js';

const MOST_STEPS = 8;

/** Where a client that is in one of these states may think that the event leaves it. */
function hopesAfter(
  prepared: PreparedProtocol,
  machine: Machine,
  states: ReadonlySet<string>,
  event: ClientEvent,
): string[] {
  return [...states].flatMap((state) => {
    const protocol = prepared.in(state);
    const request = event.kind === 'message' ? event.value : undefined;
    const operation = request === undefined ? undefined : protocol.operationOf(request);
    // There is no telling what a message was meant to be that is no request.
    if (operation === undefined)
      return [state, ...machine.allowedIn(state).flatMap((each) => machine.destinations(state, each))];
    return protocol.allows(operation) ? (protocol.stateAfter(request, undefined, operation) ?? []) : [];
  });
}

function order(prepared: PreparedProtocol, machine: Machine): Watcher {
  /** The requests that have changed the state. */
  let steps: string[] = [];
  let latest: { readonly value: unknown; readonly state: string } | undefined;
  // A client that sends ahead cannot know that the kit has refused a request, so it may act as if all had succeeded.
  let hopes: string[] = [];
  return (event) => {
    if (event.kind !== 'message' && event.kind !== 'unreadable') return undefined;
    const { state = machine.initial } = event;
    if (latest && latest.state !== state)
      steps = [...steps, `${showValue(latest.value)} leads to ${state}`].slice(-MOST_STEPS);
    hopes = hopesAfter(prepared, machine, new Set([state, ...hopes]), event);
    if (event.kind !== 'message') return undefined;
    const { value, operation } = event;
    latest = { value, state };
    if (operation === undefined) return undefined;
    if (machine.allows(state, operation)) return 'met';
    if (hopes.length > 0) return undefined;
    const allowed = machine.allowedIn(state);
    const allowing = machine.states.filter((each) => machine.allows(each, operation));
    return {
      input: [...steps, showValue(value)].join('\n'),
      expected: `in the state ${state}, ${allowed.length > 0 ? either(allowed) : 'no request'}`,
      actual: `${operation}, which is allowed only in ${either(allowing)}`,
      defect: `${operation} in the state ${state}`,
    };
  };
}

/** Holds a client to the protocol's machine. */
export function stateChecks(prepared: PreparedProtocol): ClientCheck[] {
  const { machine } = prepared;
  if (!machine) return [];
  const unexercised = 'The client sent no request.';
  return [{ id: 'states/order', requirement: 'COM-CLIENT-STATE', unexercised, watch: () => order(prepared, machine) }];
}
