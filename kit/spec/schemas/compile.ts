import { _, type Ajv, type AnySchema, type Options } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { shownPath } from '../../base/index.js';
import { type Regex, regexOf } from '../regex/regex.js';
import type { SchemaSet, Validator } from '../types.js';
import { mendArrayKeywords, restateProto } from './ajv-mends.js';
import { newAjv } from './check-schema.js';
import { useExactKeywords } from './exact-keywords.js';
import type { SchemaSources } from './read-schemas.js';
import { placeOf, refTo, type SchemaPlace } from './refs.js';
import { takingBigInts, validatorRuntime } from './runtime.js';
import { useUnevaluatedKeywords } from './unevaluated.js';
import { copyOf, type SchemaObject, subschemas } from './walk.js';

/** With `verbose`, each error carries its schema, from which `explain` words the mend. */
export type CompileOptions = Pick<Options, 'verbose'>;

export function compileSchemas(sources: SchemaSources, options: CompileOptions = {}): SchemaSet {
  // A run waits for this, and the code that ajv would tidy away costs V8 nothing.
  const ajv = ajvWith(sources, { ...options, code: { optimize: false } });
  const validators = new Map<string, Validator>();
  for (const [name, file] of sources.files) {
    try {
      validators.set(name, ajv.getSchema(keyOf(name)) as Validator);
    } catch (error) {
      file.fail('', `this schema cannot be compiled: ${(error as Error).message}.`);
    }
  }
  const locate = (name: string, pointer: string): string => {
    const file = sources.files.get(name);
    return file ? `${shownPath(file.path)}:${file.line(pointer)}` : name;
  };
  return { ...validatorRuntime.schemaSet(sources.documents, validators), locate };
}

/** Compiles any part of a schema on demand, with errors that `explain` can word. */
export function validatorsInside(sources: SchemaSources): (place: SchemaPlace) => Validator {
  const ajv = ajvWith(sources, { verbose: true });
  return ({ name, pointer }) => takingBigInts(ajv.compile({ $ref: refTo(keyOf(name), pointer) }));
}

/** The same validators as a module, which needs `validatorRuntime` in scope. `exported` maps exports to schemas. */
export function standaloneCode(sources: SchemaSources, exported: Map<string, string>, options: CompileOptions): string {
  const code = { source: true, esm: true, lines: true, formats: _`validatorRuntime.formats` };
  const keys = Object.fromEntries([...exported].map(([exportName, name]) => [exportName, keyOf(name)]));
  return withRegexInTime(standalone.default(ajvWith(sources, { ...options, code }), keys))
    .replace(/^"use strict";\n?/, '')
    .replace(/require\("ajv\/dist\/runtime\/(\w+)"\)/g, 'validatorRuntime.helper("$1")');
}

/** ajv groups its constants by kind, so a pattern may be made before the function that makes it has its name. */
function withRegexInTime(code: string): string {
  const found = /^const (\w+) = validatorRuntime\.regex;\n/m.exec(code);
  if (!found) return code;
  const [line, name] = found;
  const use = code.search(new RegExp(`^const \\w+ = ${name}\\(`, 'm'));
  return use < 0 || use > found.index ? code : code.slice(0, use) + line + code.slice(use).replace(line, '');
}

/** ajv resolves names as URIs, which loses `../` and respells accents. A key leaves it nothing to resolve. */
const keyOf = (name: string): string => name.replace(/[^A-Za-z0-9.-]/g, (char) => `_${char.charCodeAt(0)}_`);

function ajvWith({ folder, draft, documents }: SchemaSources, options: Options): Ajv {
  const ajv = newAjv(draft, {
    allErrors: true,
    // `checkSchemaFile` has been strict already, and could name the line. Off, it also lets 1e999 be a number.
    strict: false,
    meta: false,
    validateSchema: false,
    logger: false,
    // It is slower, and matters only for a member with a name such as `constructor`.
    ownProperties: Object.getOwnPropertyNames(Object.prototype).some(mentionedIn(JSON.stringify(documents))),
    formats: validatorRuntime.formats,
    ...options,
    code: { ...options.code, regExp: linearRegex },
  });
  const schemaAt = new Map<string, SchemaObject>();
  const refs = new Map<SchemaObject, string>();
  useExactKeywords(ajv);
  mendArrayKeywords(ajv, draft);
  if (draft === '2020') {
    useUnevaluatedKeywords(ajv, { follow: (ref) => schemaAt.get(ref), refTo: (schema) => refs.get(schema) ?? '' });
  }
  for (const [name, original] of Object.entries(documents)) {
    const document = copyOf(original);
    for (const [schema, pointer] of [...subschemas(document)]) {
      const ref = refTo(keyOf(name), pointer);
      schemaAt.set(ref, schema);
      refs.set(schema, ref);
      restateProto(schema);
      for (const keyword of UNUSED) if (!options.verbose || keyword !== 'description') delete schema[keyword];
      if (typeof schema.$ref !== 'string') continue;
      const place = placeOf(folder, name, schema.$ref);
      schema.$ref = refTo(keyOf(place.name), place.pointer);
    }
    ajv.addSchema(document as AnySchema, keyOf(name));
  }
  return ajv;
}

/** ajv reads `code` after each call. Standalone code needs the runtime only for a pattern that could hang. */
function linearRegex(source: string): Regex {
  const regex = regexOf(source);
  linearRegex.code = regex.isHarmless ? 'new RegExp' : 'validatorRuntime.regex';
  return regex;
}
linearRegex.code = '';

/** They would only swell the standalone code, and ajv would take an `$id` inside an example for a schema's. */
const UNUSED = ['$schema', 'description', 'examples', 'default'];

const mentionedIn = (text: string) => (name: string) => text.includes(`"${name}"`);
