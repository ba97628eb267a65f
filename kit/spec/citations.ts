import { below } from '../base/index.js';
import type { Manifest, Transcript } from './types.js';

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

export function citedSchemas(manifest: Manifest): Citation[] {
  return [
    ...operationsOf(manifest).flatMap(({ at, operation }) => [
      ...one(`${at}/request`, operation.request),
      ...one(`${at}/reply`, operation.reply),
    ]),
    ...one('/greeting/schema', manifest.greeting?.schema),
    ...each('/pushes', manifest.pushes),
    ...(['interim', 'farewell', 'error'] as const).flatMap((key) => one(`/${key}`, manifest[key])),
  ];
}

export function citedRequirements(manifest: Manifest): Citation[] {
  return [
    ...operationsOf(manifest).flatMap(({ at, operation }) => one(`${at}/requirement`, operation.requirement)),
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => one(`${at}/requirement`, rule.requirement)),
    ...one('/greeting/requirement', manifest.greeting?.requirement),
    ...one('/errorForm', manifest.errorForm),
    ...one('/staysOpen', manifest.staysOpen),
  ];
}

export function citedOperations(manifest: Manifest): Citation[] {
  return faultRulesOf(manifest).flatMap(({ at, rule }) => each(`${at}/when/operation`, rule.when?.operation));
}

/** The JSON Pointers into messages that a manifest gives outside its patterns. */
export function citedMembers(manifest: Manifest): Citation[] {
  const { request, reply } = manifest.ids ?? {};
  return [
    ...one('/ids/request', request),
    ...(Array.isArray(reply) ? each('/ids/reply', reply) : one('/ids/reply', reply)),
    ...operationsOf(manifest).flatMap(({ at, operation }) => one(`${at}/pad`, operation.pad)),
    ...faultRulesOf(manifest).flatMap(({ at, rule }) => each(`${at}/when/member`, rule.when?.member)),
  ];
}

export function citedByTranscript({ requirements, steps }: Transcript): Citation[] {
  return [
    ...each('/requirements', requirements),
    ...steps.flatMap((step, index) => one(`/steps/${index}/requirement`, step.requirement)),
  ];
}

/** The JSON Pointers of the places in a manifest that hold a pattern, or a list of them. */
export function patternsOfManifest(manifest: Manifest): string[] {
  return [
    ...operationsOf(manifest).map(({ at }) => `${at}/expect`),
    ...faultRulesOf(manifest).map(({ at }) => `${at}/replies`),
    '/probe/accept',
  ];
}
