import { basename } from 'node:path';
import type { SchemaSources } from '../../spec/schemas/read-schemas.js';
import { typesOf } from './types.js';
import { OWN_IMPORTS, schemaSetSource, validatorsSource } from './validators.js';

/** generated/kit/: the types and validators of the kit's own file formats, by path below generated/. */
export async function kitFiles(sources: SchemaSources): Promise<Map<string, string>> {
  const moduleOf = (schema: string): string => basename(schema, '.json');
  const files = new Map<string, string>();
  for (const name of sources.files.keys()) files.set(`kit/${moduleOf(name)}.ts`, await typesOf(sources, [name]));
  const typesModule = (schema: string): string => `./${moduleOf(schema)}.js`;
  files.set('kit/validators.ts', validatorsSource(sources, OWN_IMPORTS, typesModule, { verbose: true }));
  files.set('kit/schemas.ts', schemaSetSource(sources));
  return files;
}
