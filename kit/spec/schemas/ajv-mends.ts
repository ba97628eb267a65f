import { _, type Ajv } from 'ajv';
import { memberOf } from '../../base/index.js';
import { rewrite } from './ajv-code.js';
import type { Draft } from './dialects.js';
import type { SchemaObject } from './walk.js';

// Where ajv departs from the standard. schemas.test.ts has a case for each.

export function mendArrayKeywords(ajv: Ajv, draft: Draft): void {
  // Under `not` or `if`, an array that is shorter than its tuple would skip the keywords that follow.
  rewrite(ajv, draft === '07' ? 'items' : 'prefixItems', (cxt, asBefore) => cxt.gen.block(asBefore));
  // An empty array would get the verdict of the array before it.
  rewrite(ajv, 'contains', (cxt, asBefore) => {
    const { minContains: min = 1, maxContains: max } = cxt.parentSchema;
    if (min === 0) return asBefore();
    cxt.setParams({ min, max });
    cxt.gen.if(
      _`${cxt.data}.length === 0`,
      () => cxt.error(),
      () => cxt.gen.block(asBefore),
    );
  });
}

/** ajv passes over a member named `__proto__`, so what is said of one is said again in other words. */
export function restateProto(schema: SchemaObject): void {
  const own = memberOf(schema.properties, '__proto__');
  if (own !== undefined) schema.patternProperties = { ...(schema.patternProperties ?? {}), '^_{2}proto_{2}$': own };
  const needs = memberOf(schema.dependencies, '__proto__');
  if (needs === undefined) return;
  const either = [
    { not: { type: 'object', required: ['__proto__'] } },
    Array.isArray(needs) ? { required: needs } : needs,
  ];
  schema.allOf = [...((schema.allOf ?? []) as unknown[]), { anyOf: either }];
}
