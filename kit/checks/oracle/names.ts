// The kit is not told which members of a request are keys. It finds out what a string may be replaced by.
import { randomInt } from 'node:crypto';
import { below, isObject, mapLeaves, memberOf, withPlainNumbers, withValueAt } from '../../base/index.js';
import { isValidValue } from '../../values/index.js';
import { Payload } from '../../wire/index.js';
import type { PreparedProtocol } from '../types.js';
import { replacing, type Script, type ScriptStep, UNIQUE_MARK } from './script.js';

/** Few, and only small letters, so that they fit the narrowest of keys. */
const UNIQUE_LETTERS = 6;
const STAND_IN = 'u'.repeat(UNIQUE_LETTERS);

/** What `{unique}` stands for in one play. */
export const newUnique = (): string =>
  String.fromCharCode(...Array.from({ length: UNIQUE_LETTERS }, () => 97 + randomInt(26)));

export interface Leaf {
  readonly pointer: string;
  /** The member that holds it, or its list. `key` and `keys` have the same. */
  readonly name: string;
  readonly value: unknown;
}

export function leavesOf(value: unknown, pointer = '', name = ''): Leaf[] {
  if (value instanceof Payload) return [];
  if (!isObject(value) && !Array.isArray(value)) return [{ pointer, name, value }];
  return Object.keys(value).flatMap((key) =>
    leavesOf(memberOf(value, key), below(pointer, key), Array.isArray(value) ? name : key.replace(/s$/, '')),
  );
}

/** Whether the kit could have made this request itself, so that it is valid, and safe to send. */
export function mayGenerate(view: PreparedProtocol, operation: string, request: unknown, unique = STAND_IN): boolean {
  return isValidValue(view.source(operation), replacing(request, UNIQUE_MARK, unique));
}

/** The step with each leaf replaced by the first of its `others` that leaves the request valid. */
export function withOthers(
  view: PreparedProtocol,
  step: ScriptStep,
  others: (leaf: Leaf) => readonly unknown[],
): ScriptStep {
  let { request } = step;
  for (const leaf of step.fault ? [] : leavesOf(request)) {
    const candidates = others(leaf).map((other) => withValueAt(request, leaf.pointer, other));
    request = candidates.find((each) => mayGenerate(view, step.operation, each)) ?? request;
  }
  return { ...step, request };
}

/** The names of the members whose strings could be keys. */
export function textMembersOf({ steps }: Script): string[] {
  const leaves = steps.flatMap(({ request }) => leavesOf(request));
  return [...new Set(leaves.filter(({ value }) => typeof value === 'string').map(({ name }) => name))];
}

/** The script with an ending on each string of these members that can take one. By default, that makes names no server has seen. */
export function renamed(
  view: PreparedProtocol,
  script: Script,
  members: readonly string[],
  ending = UNIQUE_MARK,
): Script {
  if (members.length === 0) return script;
  const endings = ({ name, value }: Leaf): string[] =>
    typeof value === 'string' && members.includes(name) && !value.includes(UNIQUE_MARK)
      ? [value, [...value].slice(0, -UNIQUE_LETTERS).join('')].map((head) => head + ending)
      : [];
  const steps = script.steps.map((step) => withOthers(view, step, endings));
  return steps.some(({ request }, at) => request !== script.steps[at]?.request) ? { ...script, steps } : script;
}

/** The message as a transcript writes it, which has a `{unique}` of its own. */
export function asTemplate(message: unknown): unknown {
  const isText = (leaf: unknown): boolean => typeof leaf === 'string' && leaf.includes(UNIQUE_MARK);
  return withPlainNumbers(mapLeaves(message, (leaf) => (isText(leaf) ? { $text: leaf } : leaf)));
}
