import { basename, join } from 'node:path';
import { holdsLarge, isFile, literal, namesIn } from '../../base/index.js';
import type { SchemaSources } from '../../spec/schemas/read-schemas.js';
import type { Manifest } from '../../spec/types.js';
import type { Definition } from '../definition.js';
import { pathsOf } from '../paths.js';
import { typesOf } from './types.js';
import { OWN_IMPORTS, schemaSetSource, validatorsSource } from './validators.js';

const asImport = (file: string): string => file.replace(/\.ts$/, '.js');

/** generated/<id>/definition.ts: all that loading would read, check and compile. */
export function definitionSource({ manifest, requirements, transcripts, wireModule }: Definition): string {
  const wireImport = wireModule ? `import wireModule from '../../${asImport(pathsOf(manifest.id).wire)}';\n` : '';
  // Source text has a bigint for an integer beyond 2^53, and suites expect plain numbers.
  const isLarge = holdsLarge([manifest, transcripts]);
  const plainImport = isLarge ? "import { withPlainNumbers } from '../../kit/base/index.js';\n" : '';
  const data = (value: unknown): string =>
    isLarge ? `withPlainNumbers(${literal(value, '  ')})` : literal(value, '  ');
  return `${plainImport}import type { Definition } from '../../kit/project/definition.js';
${wireImport}import { schemas } from './schemas.js';

export const definition: Definition = {
  manifest: ${data(manifest)},
  requirements: ${literal(requirements, '  ')},
  transcripts: ${data(transcripts)},
  schemas,${wireModule ? '\n  wireModule,' : ''}
};
`;
}

/** generated/bundled.ts. Each `import()` has a fixed path, so that the bundler makes a chunk of it. */
export function registrySource(root: string, manifests: readonly Manifest[]): string {
  const lazily = (key: string, file: string, indent: string): string =>
    isFile(join(root, file)) ? `${indent}${key}: () => import('../${asImport(file)}'),\n` : '';

  const entries = manifests.map(({ id, title, summary, port }) => {
    const facts = Object.entries({ id, title, summary, port }).map(([key, value]) =>
      value === undefined ? '' : `    ${key}: ${literal(value)},\n`,
    );
    const code = (['suite', 'server', 'client'] as const).map((part) => lazily(part, pathsOf(id)[part], '    '));
    return `  {\n${facts.join('')}    definition: () => import('./${id}/definition.js'),\n${code.join('')}  },\n`;
  });
  const libraries = namesIn(join(root, 'reference-impl')).map((name) => {
    const specifier = name === 'runtime' ? 'tcp-conformance/reference' : `tcp-conformance/reference/${name}`;
    return lazily(literal(specifier), `reference-impl/${name}/index.ts`, '  ');
  });
  const standard = namesIn(join(root, 'examples')).map((id) =>
    lazily(literal(id), `examples/${id}/${pathsOf(id).suite}`, '  '),
  );

  return `import type { BundledProtocol, ProtocolCode } from '../kit/project/definition.js';

export const bundled: readonly BundledProtocol[] = [
${entries.join('')}];

/** The suites of the standard protocols, so that a run by id compiles nothing. */
export const standardSuites: Readonly<Record<string, ProtocolCode['suite']>> = {
${standard.join('')}};

/** For a user's project that imports them. */
export const libraries: Readonly<Record<string, () => Promise<unknown>>> = {
${libraries.join('')}};
`;
}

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
