import { literal } from '../../base/index.js';
import { type CompileOptions, standaloneCode } from '../../spec/schemas/compile.js';
import type { SchemaSources } from '../../spec/schemas/read-schemas.js';
import { TypeNames } from './type-names.js';

/** Where generated code finds the kit. Inside this package it goes round kit/index.ts, which would load it all. */
export interface KitImports {
  readonly runtime: string;
  readonly types: string;
}

export const OWN_IMPORTS: KitImports = {
  runtime: '../../kit/spec/schemas/runtime.js',
  types: '../../kit/spec/types.js',
};

export const PUBLIC_IMPORTS: KitImports = { runtime: 'tcp-conformance', types: 'tcp-conformance' };

/** Each schema's type name, as `typesOf` gives it. */
function rootTypes({ documents }: SchemaSources): [schema: string, type: string][] {
  const names = new TypeNames(documents, Object.keys(documents));
  return Object.keys(documents).map((name) => [name, names.of({ name, pointer: '' })]);
}

/** validators.ts: one type guard a schema. `typesModule` says where a schema's type is declared. */
export function validatorsSource(
  sources: SchemaSources,
  kit: KitImports,
  typesModule: (schema: string) => string,
  options: CompileOptions = {},
): string {
  const roots = rootTypes(sources);
  let code = standaloneCode(sources, new Map(roots.map(([schema, type]) => [`is${type}`, schema])), options);
  for (const [schema, type] of roots) {
    const guard = `Guard<import('${typesModule(schema)}').${type}>`;
    code = code.replace(new RegExp(`^export const is${type} =`, 'm'), `export const is${type}: ${guard} =`);
  }
  const runtime = code.includes('validatorRuntime') ? `import { validatorRuntime } from '${kit.runtime}';\n` : '';
  return `// @ts-nocheck: ajv writes plain JavaScript. The exports have types.
${runtime}import type { SchemaError } from '${kit.types}';

/** After it returns false, \`errors\` holds every complaint. */
export interface Guard<T> {
  (value: unknown): value is T;
  errors?: readonly SchemaError[] | null;
}

${code.trimEnd()}
`;
}

/** schemas.ts: the precompiled `SchemaSet`. */
export function schemaSetSource(sources: SchemaSources): string {
  const entries = rootTypes(sources).map(([schema, type]) => `  [${literal(schema)}, validators.is${type}],\n`);
  return `import { validatorRuntime } from '${OWN_IMPORTS.runtime}';
import type { SchemaSet, Validator } from '${OWN_IMPORTS.types}';
import * as validators from './validators.js';

const documents = ${literal(sources.documents)};

export const schemas: SchemaSet = validatorRuntime.schemaSet(documents, new Map<string, Validator>([
${entries.join('')}]));
`;
}
