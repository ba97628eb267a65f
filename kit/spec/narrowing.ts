// What an operation's `generate` and `with` make of its requests.
import type { OperationSpec } from '../../generated/kit/manifest.js';
import {
  catching,
  isObject,
  mapMembers,
  memberOf,
  pointerParts,
  withBigInts,
  withPlainNumbers,
  writeJson,
} from '../base/index.js';
import { fillCalculated, fillMessage, MissingOption, type Scope } from './pattern/index.js';
import { optionsReadBy } from './steps.js';
import type { JsonSchema } from './types.js';

/** Whether a template uses what a reply has captured, which differs from one connection to the next. */
export const usesCaptures = (template: unknown): boolean =>
  /"\$var":"(?!options\.)|"\$text":"(?:[^"\\]|\\.)*\{(?!options\.)[\w-]+\}/.test(writeJson(template ?? null));

function isRequired(schema: unknown, member: string): boolean {
  const listAt = (keyword: string): unknown[] => [memberOf(schema, keyword) ?? []].flat();
  const branches = [...listAt('anyOf'), ...listAt('oneOf')];
  const demands = (part: unknown): boolean => isRequired(part, member);
  return (
    isObject(schema) &&
    (listAt('required').includes(member) ||
      listAt('allOf').some(demands) ||
      (branches.length > 0 && branches.every(demands)))
  );
}

/** The members of `with` that the options decide. One whose option was not given is undefined. */
function fixedMembers({ with: members = {} }: OperationSpec, scope: Scope): Record<string, unknown> {
  const fixed = Object.entries(withBigInts(members)).filter(([, template]) => !usesCaptures(template));
  return mapMembers(Object.fromEntries(fixed), (each) => catching(MissingOption, () => fillMessage(each, scope)));
}

/** The options that were not given, and without which the operation's request lacks a member that it needs. */
export function optionsLacking(operation: OperationSpec, scope: Scope): string[] {
  const schema = scope.schemas?.documents[operation.request];
  const gaps = Object.entries(fixedMembers(operation, scope)).filter(
    ([name, value]) => value === undefined && isRequired(schema, name),
  );
  return optionsReadBy(gaps.map(([name]) => operation.with?.[name])).filter(
    (key) => scope.options?.[key] === undefined,
  );
}

/** The options that give a member of `with` a value which the schema refuses. */
export function optionsUnfit(operation: OperationSpec, scope: Scope): string[] {
  const validate = scope.schemas?.validator(operation.request);
  const errors = validate?.(withPlainNumbers(fixedMembers(operation, scope))) ? [] : (validate?.errors ?? []);
  return optionsReadBy(errors.map(({ instancePath }) => operation.with?.[pointerParts(instancePath)[0] ?? '']));
}

/** A member without a value is absent. One that is required stays free, and the operation is then never sent. */
function fixing(operation: OperationSpec, scope: Scope): JsonSchema {
  const schema = scope.schemas?.documents[operation.request];
  const values = fixedMembers(operation, scope);
  const required = Object.keys(values).filter((name) => values[name] !== undefined);
  const properties = mapMembers(values, (value, name) =>
    value === undefined ? isRequired(schema, name) : { const: value },
  );
  return withPlainNumbers({ required, properties });
}

export function narrowingOf(operation: OperationSpec, scope: Scope): JsonSchema | undefined {
  const { generate } = operation;
  const own = typeof generate === 'object' ? (fillCalculated(generate, scope) as JsonSchema) : undefined;
  const fixed = operation.with && fixing(operation, scope);
  return own && fixed ? { allOf: [own, fixed] } : (own ?? fixed);
}
