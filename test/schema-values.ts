import { type Arbitrary, sample } from 'fast-check';
import { type DataFile, writeJson } from '../kit/base/index.js';
import { compileSchemas } from '../kit/spec/schemas/compile.js';
import type { JsonSchema, SchemaSet } from '../kit/spec/types.js';
import type { Cases } from '../kit/values/cases.js';
import type { ValueSource } from '../kit/values/index.js';

export const draft2020 = { $schema: 'https://json-schema.org/draft/2020-12/schema' };

export function schemaSet(documents: Record<string, JsonSchema>): SchemaSet {
  const draft = writeJson(documents).includes(draft2020.$schema) ? '2020' : '07';
  const files = new Map(Object.keys(documents).map((name) => [name, { path: name } as DataFile]));
  const { locate: _, ...schemas } = compileSchemas({ folder: '/schemas/demo', draft, documents, files });
  return schemas;
}

export function sourceOf(schema: JsonSchema, rest: Partial<ValueSource> = {}): ValueSource {
  return { schemas: schemaSet({ 'request.json': schema }), name: 'request.json', ...rest };
}

/** An object schema whose members are all required. */
export function record(properties: Record<string, JsonSchema>, rest: object = {}): JsonSchema & object {
  return { type: 'object', required: Object.keys(properties), properties, ...rest };
}

export function drawn<T>({ arbitrary }: Cases<T>, count = 300, seed = 1): T[] {
  return arbitrary ? sample(arbitrary, { numRuns: count, seed }) : [];
}

/** Shrinks as the engine does, and lists every attempt. */
export function shrunk<T>(cases: Cases<T>, start: T, fails: (input: T) => boolean): { input: T; attempts: T[] } {
  const attempts: T[] = [];
  let current: { value: T; context: unknown } = { value: start, context: undefined };
  for (let improved = true; improved; ) {
    improved = false;
    for (const candidate of (cases.arbitrary as Arbitrary<T>).shrink(current.value, current.context)) {
      attempts.push(candidate.value);
      improved = fails(candidate.value);
      if (!improved) continue;
      current = candidate;
      break;
    }
  }
  return { input: current.value, attempts };
}
