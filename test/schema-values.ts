import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { type Arbitrary, sample } from 'fast-check';
import { validatorRuntime } from '../kit/spec/schemas/runtime.js';
import type { JsonSchema, SchemaSet, Validator } from '../kit/spec/types.js';
import type { Cases } from '../kit/values/cases.js';
import type { ValueSource } from '../kit/values/index.js';

export const draft2020 = { $schema: 'https://json-schema.org/draft/2020-12/schema' };

export function schemaSet(documents: Record<string, JsonSchema>): SchemaSet {
  const modern = JSON.stringify(documents).includes(draft2020.$schema);
  const ajv = new (modern ? Ajv2020 : Ajv)({
    allErrors: true,
    strict: false,
    logger: false,
    ownProperties: true,
    multipleOfPrecision: 9,
    formats: validatorRuntime.formats,
  });
  const uriOf = (name: string): string => new URL(name, 'file:///schemas/demo/').href;
  for (const [name, schema] of Object.entries(documents)) ajv.addSchema(schema, uriOf(name));
  return { documents, validator: (name) => ajv.getSchema(uriOf(name)) as Validator };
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
