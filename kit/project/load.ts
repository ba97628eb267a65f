import { join } from 'node:path';
import { below, fileError, isFile, lazy, Mistakes, messageOf } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import type { ClientModule, ServerModule } from '../spec/reference.js';
import { exemption } from '../spec/requirements.js';
import { compileSchemas } from '../spec/schemas/compile.js';
import type { Manifest } from '../spec/types.js';
import { LayoutError } from '../wire/layout/tree.js';
import type { Wire, WireModule } from '../wire/types.js';
import { crossCheck, speaksJson } from './cross-check.js';
import { type Definition, type ProtocolCode, protocolOf, wireOf } from './definition.js';
import { guardedWire } from './guarded-wire.js';
import { type Exports, faultIn, importCode } from './import-code.js';
import { loadSuite } from './load-suite.js';
import { pathsOf } from './paths.js';
import { type ProtocolSources, readSources } from './read-sources.js';

/** Reads a protocol from its sources. It never looks at the project's generated/. `built` stands in for its suite. */
export async function loadProtocol(
  root: string,
  id: string,
  locator: string,
  built?: ProtocolCode['suite'],
): Promise<Protocol> {
  const mistakes = new Mistakes();
  const definition = await definitionOf(await readSources(root, id, mistakes), mistakes);
  const code = codeOf(root, definition.manifest);
  return protocolOf(definition, { ...code, suite: built ?? code.suite }, root, locator);
}

/** Throws the `mistakes` that reading has found, with those that show only when the files are taken together. */
export async function definitionOf(sources: ProtocolSources, mistakes: Mistakes): Promise<Definition> {
  const { spec, common } = sources;
  const manifest = sources.manifest.value;
  // A wire.ts may import what a mistake has kept from being generated.
  const isRunnable = mistakes.isEmpty || !isFile(join(sources.root, pathsOf(manifest.id).wire));
  const { wire, wireModule } = (isRunnable && (await mistakes.awaiting(loadWire(sources)))) || {};
  mistakes.attempt(() => crossCheck(sources, wire));
  mistakes.settle();
  const json = speaksJson(manifest, wire);
  return {
    manifest,
    requirements: [...spec.requirements, ...common.requirements.filter(({ id }) => !exemption(id, manifest, json))],
    schemas: compileSchemas(sources.schemas),
    transcripts: Object.fromEntries([...sources.transcripts].map(([name, file]) => [name, file.value])),
    wireModule,
    notes: sources.schemas.notes,
  };
}

async function loadWire(sources: ProtocolSources): Promise<{ wire?: Wire; wireModule?: WireModule }> {
  const { root, manifest } = sources;
  const path = pathsOf(manifest.value.id).wire;
  const mend = 'a function from the options to the parts of the wire, as its default export';
  const given = (await lazyModule<{ default: WireModule }>(root, path, mend, isFunction('default'))?.())?.default;
  const wireModule = given && guardedWire(given, root, join(root, path));
  return { wire: defaultWire(sources, wireModule), wireModule };
}

export function codeOf(root: string, manifest: Manifest): ProtocolCode {
  const { server, client } = pathsOf(manifest.id);
  return {
    suite: lazy(async () => ({ default: await loadSuite(root, manifest) })),
    server: lazyModule<ServerModule>(root, server, 'a function named serve', isFunction('serve')),
    client: lazyModule<ClientModule>(root, client, 'a function named openCaller', isFunction('openCaller')),
  };
}

const isFunction = (name: string) => (exports: Exports) => typeof exports[name] === 'function';

/** Undefined when there is no such file. */
function lazyModule<T>(root: string, file: string, wanted: string, has: (exports: Exports) => boolean) {
  const path = join(root, file);
  if (!isFile(path)) return undefined;
  return lazy(async (): Promise<T> => {
    const exports = await importCode(root, path);
    if (!has(exports)) throw fileError(path, undefined, `this file must export ${wanted}.`);
    return exports as T;
  });
}

/** Building the wire once also shows a mistake in it now, while the line is at hand. Undefined: it needs an option. */
function defaultWire({ root, manifest }: ProtocolSources, wireModule: WireModule | undefined): Wire | undefined {
  const { id, options = {} } = manifest.value;
  let place: string | undefined;
  try {
    const wire = wireOf(manifest.value, wireModule, {});
    for (const [name, state] of Object.entries(manifest.value.states ?? {})) {
      place = below('/states', name, 'wire');
      if (state.wire) wireOf(manifest.value, wireModule, {}, name);
    }
    return wire;
  } catch (error) {
    if (place) manifest.fail(place, messageOf(error));
    if (error instanceof LayoutError) manifest.fail(`/wire/layout${error.pointer}`, error.complaint);
    const message = messageOf(error);
    const member = /^wire(\.\w+|\[\d+\])+/.exec(message)?.[0];
    if (member || !wireModule) manifest.fail(below('', ...(member?.match(/\w+/g) ?? ['wire'])), message);
    const mayNeedOption = Object.values(options).some((option) => option.default === undefined);
    if (!mayNeedOption) throw faultIn(root, join(root, pathsOf(id).wire), error);
    return undefined;
  }
}
