import type { OperationSpec } from '../../generated/kit/manifest.js';
import { catching, mapMembers, withPlainNumbers } from '../base/index.js';
import { fillCalculated, fillMessage, MissingOption, type Scope } from './pattern/index.js';
import type { JsonSchema } from './types.js';

/** A member whose option was not given is absent, unless the request needs it. Then `onlyWith` has to bar the operation. */
function fixing(members: Readonly<Record<string, unknown>>, scope: Scope, isBarred: boolean): JsonSchema {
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
