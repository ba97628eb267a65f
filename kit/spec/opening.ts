// What a handshake does, worked out before any connection is made.
import { catching, memberOf, UsageError, valueAt } from '../base/index.js';
import { openSession, Payload } from '../wire/index.js';
import type { Wire } from '../wire/types.js';
import type { Machine } from './machine.js';
import { rawBytesOf } from './messages.js';
import { expressionOf, fillMessage, type Scope } from './pattern/index.js';
import { flatSteps, optionsReadBy } from './steps.js';
import type { ProtocolSpec, Step } from './types.js';

/** What this module needs of a protocol in one state. */
export interface StateView {
  readonly protocol: ProtocolSpec;
  readonly state: string | undefined;
  readonly wire: Wire;
  readonly repeatable: readonly string[];
  readonly barred: ReadonlyMap<string, string>;
  in(state: string | undefined): StateView;
  allows(operation: string): boolean;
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

function requestsOf(view: StateView, step: Step, scope: Scope): unknown[] {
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

/** The first operation that the state allows and that the request fits, wherever its value is known. */
function operationOf(view: StateView, request: unknown): string | undefined {
  const { manifest, schemas } = view.protocol;
  const isUnknown = (pointer: string): boolean => {
    const value = valueAt(request, pointer);
    return typeof value === 'string' && value.includes(UNKNOWN);
  };
  return Object.entries(manifest.operations).find(([name, operation]) => {
    const validate = schemas.validator(operation.request);
    return view.allows(name) && (validate(request) || validate.errors?.every((each) => isUnknown(each.instancePath)));
  })?.[0];
}

/** Where a step leaves the connection. Undefined unless all that it sends are operations. */
function afterStep(from: StateView, step: Step, options: Scope['options']): StateView | undefined {
  const scope = { ...from.scope(undefined, new Unknowns()), options };
  const like = memberOf(step.send, '$like') as string | undefined;
  let view = from;
  for (const request of catching(UsageError, () => requestsOf(from, step, scope)) ?? [undefined]) {
    const operation = like ?? operationOf(view, request);
    if (operation === undefined) return undefined;
    view = view.in(view.stateAfter(request, undefined, operation));
  }
  return view;
}

/** `unfit` are the options that keep a message from being the request that it would be with other values. */
export function afterHandshake(first: StateView): { view: StateView; unfit: string[] } {
  const { options } = first.scope();
  const unfit: string[] = [];
  let view = first;
  for (const step of flatSteps(first.protocol.manifest.handshake ?? [])) {
    if (step.if !== undefined && !expressionOf(step.if).evaluate({ options })) continue;
    const read = optionsReadBy({ ...step, if: undefined });
    const withUnknown = (names: readonly string[]): StateView | undefined =>
      afterStep(view, step, { ...options, ...Object.fromEntries(names.map((name) => [name, UNKNOWN])) });
    const culprits = [[], ...read.map((name) => [name]), read].find(withUnknown) ?? [];
    unfit.push(...culprits);
    view = withUnknown(culprits) ?? view;
  }
  return { view, unfit };
}

export function openingOf(machine: Machine, first: StateView): Opening {
  const { state = machine.initial, barred } = afterHandshake(first).view;
  const within = [...machine.routesFrom(state, (operation) => !barred.has(operation)).keys()];
  // A handshake in code may lead to any.
  const nearest = [...within, ...machine.states].find((each) => first.in(each).repeatable.length > 0);
  const home = machine.manifest.home ?? nearest ?? state;
  return { afterHandshake: state, home };
}
