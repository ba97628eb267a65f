import type { OperationSpec } from '../../generated/kit/manifest.js';
import {
  catching,
  isObject,
  mapMembers,
  UsageError,
  valueAt,
  withBigInts,
  withPlainNumbers,
  writeJson,
} from '../base/index.js';
import { exactly, fillCalculated, fillMessage, MissingOption, type Scope } from './pattern/index.js';
import type { JsonSchema } from './types.js';

/** Whether a template uses what a handshake has captured, which differs from one connection to the next. */
export const usesCaptures = (template: unknown): boolean =>
  /"\$var":"(?!options\.)|"\$text":"(?:[^"\\]|\\.)*\{(?!options\.)[\w-]+\}/.test(writeJson(template ?? null));

/** The first example of an operation's schema, with the members that its `with` gives. */
export function exampleOf({ request, with: members = {} }: OperationSpec, scope: Scope): unknown {
  const example = valueAt(scope.schemas?.documents[request], '/examples/0');
  if (!isObject(example))
    throw new UsageError(`$like starts from an example, and ${request} has no object under "examples".`);
  return fillMessage({ ...mapMembers(example, exactly), ...withBigInts(members) }, scope);
}

/** A member whose option was not given is absent, unless the request needs it. Then `onlyWith` has to bar the operation. */
function fixing(all: Readonly<Record<string, unknown>>, scope: Scope, isBarred: boolean): JsonSchema {
  const members = Object.fromEntries(Object.entries(withBigInts(all)).filter(([, each]) => !usesCaptures(each)));
  const values = mapMembers(members, (template) => catching(MissingOption, () => fillMessage(template, scope)));
  const given = Object.keys(values).filter((name) => values[name] !== undefined);
  const properties = mapMembers(values, (value) => (value === undefined ? isBarred : { const: value }));
  return withPlainNumbers({ required: given, properties });
}

/** What an operation's `generate` and `with` add to its schema. */
export function narrowingOf(operation: OperationSpec, scope: Scope): JsonSchema | undefined {
  const { generate, with: members, onlyWith = {} } = operation;
  const isBarred = Object.keys(onlyWith).some((key) => scope.options?.[key] === undefined);
  const own = typeof generate === 'object' ? (fillCalculated(generate, scope) as JsonSchema) : undefined;
  const fixed = members && fixing(members, scope, isBarred);
  return own && fixed ? { allOf: [own, fixed] } : (own ?? fixed);
}
