import { below, valueAt } from '../base/index.js';
import type { Side } from '../wire/types.js';
import { allPushes } from './messages.js';
import { placedSteps, stepListsOf } from './steps.js';
import type { Manifest, Step, Transcript } from './types.js';

/** A name that a file uses and another place must define, with the JSON Pointer of the use. */
export type Citation = readonly [pointer: string, name: string];

const one = (pointer: string, name: string | undefined): Citation[] => (name === undefined ? [] : [[pointer, name]]);

const each = (pointer: string, names: readonly string[] = []): Citation[] =>
  names.map((name, index) => [below(pointer, index), name]);

const operationsOf = (manifest: Manifest) =>
  Object.entries(manifest.operations).map(([name, operation]) => ({ at: below('/operations', name), operation }));

export const faultRulesOf = ({ faults = {} }: Manifest) =>
  Object.entries({ ...faults }).flatMap(([kind, rules]) =>
    rules.map((rule, index) => ({ at: below('/faults', kind, index), rule })),
  );

export const refusalsOf = (manifest: Manifest) =>
  operationsOf(manifest).flatMap(({ at, operation: { refusals = [] } }) =>
    refusals.map((refusal, index) => ({ at: below(at, 'refusals', index), refusal })),
  );

const statesOf = ({ states = {} }: Manifest) =>
  Object.entries(states).map(([name, state]) => ({ at: below('/states', name), state }));

export const wrongStateRulesOf = (manifest: Manifest) => [
  ...statesOf(manifest).flatMap(({ at, state: { otherwise: rule } }) => (rule ? { at: `${at}/otherwise`, rule } : [])),
  ...operationsOf(manifest).flatMap(({ at, operation: { elsewhere = [] } }) =>
    elsewhere.map((rule, index) => ({ at: below(at, 'elsewhere', index), rule })),
  ),
];

const transitionRulesOf = (manifest: Manifest) =>
  operationsOf(manifest).flatMap(({ at, operation: { to } }) =>
    Array.isArray(to) ? to.map((rule, index) => ({ at: below(at, 'to', index), rule })) : [],
  );

const citedBySteps = (steps: readonly Step[], at: string): Citation[] =>
  placedSteps(steps, at).flatMap(([step, pointer]) => one(`${pointer}/requirement`, step.requirement));

const replyRulesOf = ({ everyReply = [] }: Manifest) =>
  everyReply.map((rule, index) => ({ at: below('/everyReply', index), rule }));

export const leewaysOf = ({ leeway = [] }: Manifest) =>
  leeway.map((rule, index) => ({ at: below('/leeway', index), rule }));

/** Who sends each message, in the order that the manifest first names them. */
export function sendersOf(manifest: Manifest): Map<string, Set<Side>> {
  const { operations, greeting, interim, error, farewell, busy, notReady, notOffered, messages = {} } = manifest;
  const senders = new Map<string, Set<Side>>();
  const add = (side: Side, ...names: (string | undefined)[]): void => {
    for (const name of names) if (name !== undefined) senders.set(name, (senders.get(name) ?? new Set()).add(side));
  };
  add('server', greeting?.schema);
  for (const { request, reply } of Object.values(operations)) {
    add('client', request);
    add('server', reply);
  }
  add('server', error, busy, notReady, notOffered, interim, ...allPushes(manifest), farewell);
  for (const [name, { client }] of Object.entries(messages)) add(client ? 'client' : 'server', name);
  return senders;
}

export function citedSchemas(manifest: Manifest): Citation[] {
  return [
    ...operationsOf(manifest).flatMap(({ at, operation }) => [
      ...one(`${at}/request`, operation.request),
      ...one(`${at}/reply`, operation.reply),
    ]),
    ...one('/greeting/schema', manifest.greeting?.schema),
    ...each('/pushes', manifest.pushes),
    ...statesOf(manifest).flatMap(({ at, state }) => each(`${at}/pushes`, state.pushes)),
    ...(['interim', 'farewell', 'error', 'busy', 'notReady', 'notOffered'] as const).flatMap((key) =>
      one(`/${key}`, manifest[key]),
    ),
  ];
}

export function citedRequirements(manifest: Manifest): Citation[] {
  return [
    ...operationsOf(manifest).flatMap(({ at, operation }) => one(`${at}/requirement`, operation.requirement)),
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => one(`${at}/requirement`, rule.requirement)),
    ...refusalsOf(manifest).flatMap(({ at, refusal }) => one(`${at}/requirement`, refusal.requirement)),
    ...replyRulesOf(manifest).flatMap(({ at, rule }) => one(`${at}/requirement`, rule.requirement)),
    ...one('/greeting/requirement', manifest.greeting?.requirement),
    ...wrongStateRulesOf(manifest).flatMap(({ at, rule }) => one(`${at}/requirement`, rule.requirement)),
    ...transitionRulesOf(manifest).flatMap(({ at, rule }) => one(`${at}/requirement`, rule.requirement)),
    ...stepListsOf(manifest).flatMap(([steps, at]) => citedBySteps(steps, at)),
    ...(['errorForm', 'staysOpen', 'behindFault', 'keepsState', 'letterCase'] as const).flatMap((key) =>
      one(`/${key}`, manifest[key]),
    ),
  ];
}

export function citedOperations(manifest: Manifest): Citation[] {
  return [
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => each(`${at}/when/operation`, rule.when?.operation)),
    ...leewaysOf(manifest).flatMap(({ at, rule }) => each(`${at}/operations`, rule.operations)),
    ...statesOf(manifest).flatMap(({ at, state }) => one(`${at}/probe`, state.probe || undefined)),
  ];
}

export function citedStates(manifest: Manifest): Citation[] {
  return [
    ...one('/home', manifest.home),
    ...operationsOf(manifest).flatMap(({ at, operation: { in: states, to } }) => [
      ...each(`${at}/in`, states),
      ...one(`${at}/to`, typeof to === 'string' ? to : undefined),
    ]),
    ...transitionRulesOf(manifest).flatMap(({ at, rule }) => [
      ...each(`${at}/in`, rule.in),
      ...one(`${at}/state`, rule.state),
    ]),
    ...wrongStateRulesOf(manifest).flatMap(({ at, rule }) => each(`${at}/in`, rule.in)),
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => each(`${at}/when/state`, rule.when?.state)),
  ];
}

function citedByIds(at: string, ids: Manifest['ids'] | false): Citation[] {
  const { request, reply } = ids || {};
  return [
    ...one(`${at}/ids/request`, request),
    ...(Array.isArray(reply) ? each(`${at}/ids/reply`, reply) : one(`${at}/ids/reply`, reply)),
  ];
}

/** The JSON Pointers into messages that a manifest gives outside its patterns. */
export function citedMembers(manifest: Manifest): Citation[] {
  return [
    ...citedByIds('', manifest.ids),
    ...Object.keys(manifest.unassigned ?? {}).flatMap((pointer) => one(below('/unassigned', pointer), pointer)),
    ...operationsOf(manifest).flatMap(({ at, operation }) => [
      ...citedByIds(at, operation.ids),
      ...one(`${at}/pad`, operation.pad),
      ...each(`${at}/unique`, operation.unique),
      ...Object.keys(operation.with ?? {}).flatMap((name) => one(below(at, 'with', name), below('', name))),
    ]),
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => each(`${at}/when/member`, rule.when?.member)),
  ];
}

export function citedByTranscript({ requirements, assumes, steps }: Transcript): Citation[] {
  return [...each('/requirements', requirements), ...each('/assumes', assumes), ...citedBySteps(steps, '/steps')];
}

/** The JSON Pointers of the places in a manifest that hold a pattern, or a list of them. */
export function patternsOfManifest(manifest: Manifest): string[] {
  return [
    ...operationsOf(manifest).map(({ at }) => `${at}/expect`),
    ...faultRulesOf(manifest).map(({ at }) => `${at}/replies`),
    ...refusalsOf(manifest).map(({ at }) => `${at}/replies`),
    ...replyRulesOf(manifest).flatMap(({ at }) => [`${at}/when`, `${at}/expect`]),
    ...leewaysOf(manifest).map(({ at }) => `${at}/when`),
    '/greeting/skipOn',
    ...wrongStateRulesOf(manifest).map(({ at }) => `${at}/replies`),
    ...transitionRulesOf(manifest).map(({ at }) => `${at}/reply`),
    '/probe/accept',
  ];
}

/** The JSON Pointers of the expressions in a part of a file: each `$calc`, outside any `$literal`. */
export function calculationsIn(value: unknown, at: string): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) =>
    key === '$calc' ? below(at, key) : key === '$literal' ? [] : calculationsIn(part, below(at, key)),
  );
}

export function expressionsOfManifest(manifest: Manifest): string[] {
  const narrowings = operationsOf(manifest).flatMap(({ at }) => [`${at}/generate`, `${at}/with`]);
  const holders = [...patternsOfManifest(manifest), ...narrowings];
  return [
    ...refusalsOf(manifest).map(({ at }) => `${at}/if`),
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => (rule.when?.if === undefined ? [] : `${at}/when/if`)),
    ...transitionRulesOf(manifest).flatMap(({ at, rule }) => (rule.if === undefined ? [] : `${at}/if`)),
    ...Object.entries(manifest.features ?? {}).flatMap(([name, { requiredIf }]) =>
      requiredIf === undefined ? [] : below('/features', name, 'requiredIf'),
    ),
    ...holders.flatMap((at) => calculationsIn(valueAt(manifest, at), at)),
  ];
}
