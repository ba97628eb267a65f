import { _, type Ajv, type AnySchema, type Code, type KeywordCxt, type Name, nil } from 'ajv';
import { and, not, or } from 'ajv/dist/compile/codegen/index.js';
import { Type } from 'ajv/dist/compile/util.js';
import { usePattern } from 'ajv/dist/vocabularies/code.js';
import { isObject } from '../../base/index.js';
import { rewrite, runtimeIn } from './ajv-code.js';
import type { SchemaObject } from './walk.js';

/** A schema that applies to the same value as the keyword's own does, where all of `when` holds. */
interface Applied {
  readonly schema: SchemaObject;
  readonly when: readonly Code[];
}

/** From a `$ref` to the schema that it names, and back. */
export interface References {
  follow(ref: string): unknown;
  refTo(schema: SchemaObject): string;
}

/**
 * ajv's bookkeeping of what was evaluated counts an `if` that failed, forgets one that passed, and takes `contains` for
 * every item. These ask instead which branches hold, and what those speak of.
 */
export function useUnevaluatedKeywords(ajv: Ajv, references: References): void {
  ajv.opts.unevaluated = false;
  const byRef = (schema: unknown): AnySchema =>
    isObject(schema) ? { $ref: references.refTo(schema) } : schema === true;

  /** Asked anew at each level, a recursive schema would take exponential time, so the answers are kept. */
  function holds(cxt: KeywordCxt, branch: unknown): Code {
    if (!isObject(branch)) return _`${branch === true}`;
    const ref = references.refTo(branch);
    const known = cxt.gen.const('known', _`${runtimeIn(cxt)}.branchesOf(${cxt.data})`);
    cxt.gen.if(_`!${known}.has(${ref})`, () => cxt.gen.code(_`${known}.set(${ref}, ${tried(cxt, byRef(branch))})`));
    return cxt.gen.const('holds', _`${known}.get(${ref})`);
  }

  function* applied(cxt: KeywordCxt, schema: unknown, when: readonly Code[] = []): Generator<Applied> {
    if (!isObject(schema)) return;
    yield { schema, when };
    if (typeof schema.$ref === 'string') yield* applied(cxt, references.follow(schema.$ref), when);
    for (const part of listOf(schema.allOf)) yield* applied(cxt, part, when);
    for (const branch of [...listOf(schema.anyOf), ...listOf(schema.oneOf)]) {
      yield* applied(cxt, branch, [...when, holds(cxt, branch)]);
    }
    if (schema.if !== undefined) {
      const met = holds(cxt, schema.if);
      for (const part of [schema.if, schema.then]) yield* applied(cxt, part, [...when, met]);
      yield* applied(cxt, schema.else, [...when, not(met)]);
    }
    for (const [name, part] of [schema.dependentSchemas, schema.dependencies].flatMap(entriesOf)) {
      yield* applied(cxt, part, [...when, _`Object.hasOwn(${cxt.data}, ${name})`]);
    }
  }

  rewrite(ajv, 'unevaluatedProperties', (cxt) => {
    const parts = [...applied(cxt, cxt.parentSchema)];
    cxt.gen.forOf('key', _`Object.keys(${cxt.data})`, (key) => {
      const evaluated = anyOf(parts, (schema) => [
        ...(takesTheRest(cxt, schema, 'additionalProperties') ? [_`true`] : []),
        ...entriesOf(schema.properties).map(([name]) => _`${key} === ${name}`),
        ...entriesOf(schema.patternProperties).map(([pattern]) => _`${usePattern(cxt, pattern)}.test(${key})`),
      ]);
      cxt.setParams({ unevaluatedProperty: key });
      cxt.gen.if(not(evaluated), () => judge(cxt, key, Type.Str));
    });
    cxt.ok(_`${cxt.errsCount} === errors`);
  });

  Object.assign(ajv.getKeyword('unevaluatedItems'), { trackErrors: true });
  rewrite(ajv, 'unevaluatedItems', (cxt) => {
    const parts = [...applied(cxt, cxt.parentSchema)];
    cxt.gen.forRange('i', 0, _`${cxt.data}.length`, (index) => {
      const evaluated = anyOf(parts, (schema) => [
        takesTheRest(cxt, schema, 'items') ? _`true` : _`${index} < ${listOf(schema.prefixItems).length}`,
        ...(schema.contains === undefined ? [] : [tried(cxt, byRef(schema.contains), index)]),
      ]);
      cxt.setParams({ len: index });
      cxt.gen.if(not(evaluated), () => {
        judge(cxt, index, Type.Num);
        if (cxt.schema === false) cxt.gen.break();
      });
    });
    cxt.ok(_`${cxt.errsCount} === errors`);
  });
}

const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

const entriesOf = (value: unknown): [string, unknown][] => (isObject(value) ? Object.entries(value) : []);

const takesTheRest = ({ keyword, parentSchema }: KeywordCxt, schema: SchemaObject, rest: string): boolean =>
  schema[rest] !== undefined || (schema !== parentSchema && schema[keyword] !== undefined);

/** Whether one of the schemas that apply meets one of its tests. */
function anyOf(parts: readonly Applied[], testsOf: (schema: SchemaObject) => Code[]): Code {
  return or(_`false`, ...parts.map(({ schema, when }) => and(...when, or(_`false`, ...testsOf(schema)))));
}

/** Whether a schema accepts the value, or its item at `index`. It leaves no complaint. */
function tried(cxt: KeywordCxt, schema: AnySchema, index?: Name): Name {
  const { gen, it } = cxt;
  const valid = gen.name('valid');
  const before = gen.const('before', _`errors`);
  const where = { schemaPath: nil, errSchemaPath: it.errSchemaPath, topSchemaRef: it.topSchemaRef };
  const item = index && { dataProp: index, dataPropType: Type.Num };
  const quietly = { compositeRule: true, createErrors: false, allErrors: false } as const;
  gen.block(() => cxt.subschema({ schema, ...where, ...item, ...quietly }, valid));
  gen.assign(_`errors`, before).if(_`vErrors !== null`, () => gen.assign(_`vErrors.length`, before));
  return valid;
}

function judge(cxt: KeywordCxt, member: Name, dataPropType: Type): void {
  if (cxt.schema === false) cxt.error();
  else
    cxt.gen.block(() => cxt.subschema({ keyword: cxt.keyword, dataProp: member, dataPropType }, cxt.gen.name('valid')));
}
