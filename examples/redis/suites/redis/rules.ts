import { type Model, type Rule, rule } from 'tcp-conformance';
import type { Call } from './calls.js';
import { ERROR, errorOf, SHAPES, type Version } from './shapes.js';
import { COMMANDS, type Form } from './table.js';

export const REPLY: Readonly<Record<Version, string>> = { 2: 'RED-REPLY', 3: 'RED-RESP3-REPLY' };

const shapesOf = (forms: readonly Form[], version: Version): unknown[] =>
  forms.flatMap(({ replies }) => replies.map((name) => SHAPES[version][name]));

/** What the spec demands of a call's answer. Only the usual call is sure to be served, and a fault may hide another. */
export function ruleFor({ form, faults }: Call, version: Version, isUsual = false): Rule {
  const [fault] = faults.length === 1 ? faults : [];
  if (fault === 'wrong-type') return rule('RED-WRONGTYPE', errorOf('WRONGTYPE'));
  if (fault === 'no-number') return rule('RED-NUMBER', errorOf('ERR'));
  return rule(REPLY[version], ...shapesOf([form], version), ...(isUsual ? [] : [ERROR]));
}

const IN_ANY_MODE = new Map(
  [...COMMANDS].map(([name, forms]) => [
    name,
    [rule(REPLY[2], ...shapesOf(forms, 2), ERROR, { simple: 'QUEUED' }, ...shapesOf(forms, 3))],
  ]),
);

/** It knows neither the keys nor the mode of a connection, so it allows what the command may get in any. */
export const model: Model = (request, { declared, fault, operation }) =>
  (!fault && operation === 'command' && IN_ANY_MODE.get((request as { arguments?: string[] }).arguments?.[0] ?? '')) ||
  declared;
