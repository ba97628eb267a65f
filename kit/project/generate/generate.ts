import { join } from 'node:path';
import { isFile, Mistakes, mistakesIn, UsageError } from '../../base/index.js';
import type { Protocol } from '../../checks/types.js';
import { readCommonSpec } from '../../spec/markdown/parse-spec.js';
import { compileSchemas } from '../../spec/schemas/compile.js';
import { readSchemas } from '../../spec/schemas/read-schemas.js';
import { protocolOf } from '../definition.js';
import { codeOf, definitionOf } from '../load.js';
import type { Selection } from '../locate.js';
import { idsIn } from '../paths.js';
import { type ProtocolSources, readSources, type SourceOptions } from '../read-sources.js';
import { definitionSource, kitFiles, registrySource } from './bundle-files.js';
import { coverageProblems } from './coverage.js';
import { Output } from './output.js';
import { exampleProblems, operationProblems } from './samples.js';
import { typesOf } from './types.js';
import { OWN_IMPORTS, PUBLIC_IMPORTS, schemaSetSource, validatorsSource } from './validators.js';

export interface Outcome {
  /** "wrote FILE" or "removed FILE". */
  readonly changes: readonly string[];
  readonly problems: readonly string[];
  readonly notes: readonly string[];
}

/** Whether a folder is a checkout of this package, which precompiles its protocols and its own formats too. */
export const isKitCheckout = (root: string): boolean =>
  ['kit/project/definition.ts', 'schemas/kit/manifest.json'].every((file) => isFile(join(root, file)));

/**
 * Brings generated/ up to date, then checks that spec, schemas and suite agree. The order matters: a protocol's code
 * may import what is generated, so each step runs only what the earlier ones have made possible.
 */
export async function generate({ root, ids: chosen, locator }: Selection, checkOnly: boolean): Promise<Outcome> {
  const output = new Output(root, checkOnly);
  const problems: string[] = [];
  const noting = async (step: () => Promise<unknown>): Promise<void> => {
    await step().catch((error) =>
      error instanceof UsageError ? problems.push(...mistakesIn(error)) : Promise.reject(error),
    );
  };
  const isKit = isKitCheckout(root);
  const allIds = idsIn(root);
  const options = isKit ? await generateKit(root, output) : {};

  const read: ProtocolSources[] = [];
  // The registry names every bundled protocol, so none of them may be left behind.
  for (const id of isKit ? allIds : chosen) {
    await noting(async () => {
      const mistakes = new Mistakes();
      const sources = await readSources(root, id, mistakes, options);
      // It adds the mistakes that only the files together show, and throws them all.
      if (!mistakes.isEmpty) await definitionOf(sources, mistakes);
      const { schemas } = sources;
      output.put(`${id}/types.ts`, await typesOf(schemas, [...schemas.files.keys()]));
      const imports = isKit ? OWN_IMPORTS : PUBLIC_IMPORTS;
      output.put(
        `${id}/validators.ts`,
        validatorsSource(schemas, imports, () => './types.js'),
      );
      if (isKit) output.put(`${id}/schemas.ts`, schemaSetSource(schemas));
      read.push(sources);
    });
  }

  const loaded = new Map<string, [Protocol, ProtocolSources]>();
  for (const sources of read) {
    const { id } = sources.manifest.value;
    await noting(async () => {
      const definition = await definitionOf(sources, new Mistakes());
      if (isKit) output.put(`${id}/definition.ts`, definitionSource(definition));
      loaded.set(id, [protocolOf(definition, codeOf(root, definition.manifest), root, locator(id)), sources]);
    });
  }

  const isWhole = loaded.size === allIds.length;
  const manifests = read.map(({ manifest }) => manifest.value);
  if (isKit && isWhole) output.put('bundled.ts', registrySource(root, manifests));
  // What could not be made anew stays, and so does all that the old registry may still import.
  if (isKit) output.removeStale(() => !isWhole);
  else output.removeStale((name) => allIds.includes(name) && !loaded.has(name));

  for (const [id, [protocol, sources]] of loaded) {
    if (!chosen.includes(id)) continue;
    await noting(async () =>
      problems.push(...exampleProblems(protocol, sources), ...operationProblems(protocol, sources)),
    );
    await noting(async () => problems.push(...(await coverageProblems(protocol, sources, isKit))));
  }
  const notes = read.flatMap(({ schemas }) => schemas.notes);
  return { changes: output.changes, notes, problems: [...new Set([...output.problems, ...problems])] };
}

/** Returns the checkout's own formats and rules, since the running code may have been built before they changed. */
async function generateKit(root: string, output: Output): Promise<SourceOptions> {
  const schemas = await readSchemas(join(root, 'schemas', 'kit'));
  for (const [name, source] of await kitFiles(schemas)) output.put(name, source);
  return { kitSchemas: compileSchemas(schemas, { verbose: true }), common: readCommonSpec(root) };
}
