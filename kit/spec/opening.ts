// Where a handshake leaves a connection, worked out before any is made.
import { catching, UsageError, valueAt } from '../base/index.js';
import { openSession, Payload } from '../wire/index.js';
import type { Wire } from '../wire/types.js';
import type { Machine } from './machine.js';
import { rawBytesOf } from './messages.js';
import { expressionOf, fillMessage, type Scope } from './pattern/index.js';
import { flatSteps } from './steps.js';
import type { ProtocolSpec, Step } from './types.js';

/** What this module needs of a protocol in one state. */
export interface StateView {
  readonly protocol: ProtocolSpec;
  readonly wire: Wire;
  readonly repeatable: readonly string[];
  readonly barred: ReadonlyMap<string, string>;
  scope(request?: unknown, variables?: Scope['variables']): Scope;
  asRead(request: unknown): unknown;
  stateAfter(request: unknown, reply?: unknown, operation?: string): string | undefined;
}

export interface Opening {
  /** The state in which the handshake ends. */
  readonly afterHandshake: string;
  /** The state in which the checks run that every protocol gets. */
  readonly home: string;
}

/** Stands for whatever a reply will give. */
const UNKNOWN = '\u0000unknown';

class Unknowns extends Map<string, unknown> {
  override has = (name: string): boolean => !name.startsWith('options.');
  override get = (): string => UNKNOWN;
}

function requestsOf(view: StateView, step: Step): unknown[] {
  const scope = view.scope(undefined, new Unknowns());
  if (step.if !== undefined && !expressionOf(step.if).evaluate(scope)) return [];
  if ('send' in step) return [fillMessage(step.send, scope)];
  if (step.sendAll) return step.sendAll.map((message) => fillMessage(message, scope));
  if (step.sendText !== undefined) return [view.asRead(new Payload(step.sendText))];
  const bytes = rawBytesOf(step, scope, view.wire);
  const session = openSession(view.wire, bytes?.length ?? 0);
  if (bytes) session.feed('client', bytes);
  const requests: unknown[] = [];
  for (let next = session.next('client'); next?.kind === 'message'; next = session.next('client'))
    requests.push(next.value);
  return requests;
}

/** The first of the operations that the request fits, wherever its value is known. */
function operationAmong({ protocol }: StateView, operations: readonly string[], request: unknown): string | undefined {
  return operations.find((name) => {
    const validate = protocol.schemas.validator(protocol.manifest.operations[name]?.request ?? '');
    const isUnknown = (pointer: string): boolean => {
      const value = valueAt(request, pointer);
      return typeof value === 'string' && value.includes(UNKNOWN);
    };
    return validate(request) || validate.errors?.every(({ instancePath }) => isUnknown(instancePath));
  });
}

export function openingOf(machine: Machine, viewIn: (state: string) => StateView): Opening {
  let state = machine.initial;
  for (const step of flatSteps(machine.manifest.handshake ?? [])) {
    // A missing option is reported when the handshake is played. A listing of the checks needs none.
    for (const request of catching(UsageError, () => requestsOf(viewIn(state), step)) ?? []) {
      const operation = operationAmong(viewIn(state), machine.allowedIn(state), request);
      if (operation !== undefined) state = viewIn(state).stateAfter(request, undefined, operation) ?? state;
    }
  }
  const { barred } = viewIn(state);
  const within = [...machine.routesFrom(state, (operation) => !barred.has(operation)).keys()];
  // A handshake in code may lead to any.
  const home = [...within, ...machine.states].find((each) => viewIn(each).repeatable.length > 0) ?? state;
  return { afterHandshake: state, home };
}
