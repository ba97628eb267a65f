import { join } from 'node:path';
import { below, type DataFile, fileError, filesBelow, type Mistakes, readText, shownPath } from '../base/index.js';
import { citedSchemas } from '../spec/citations.js';
import { messageFiles, withLayouts } from '../spec/layout/messages.js';
import { parseSpec, readCommonSpec, type Spec } from '../spec/markdown/parse-spec.js';
import type { CheckedOptions } from '../spec/read-checked.js';
import { readSchemas, type SchemaSources, type SchemaUse } from '../spec/schemas/read-schemas.js';
import { nameIn } from '../spec/schemas/refs.js';
import { readTranscript } from '../spec/transcripts/read-transcript.js';
import type { Manifest, Transcript } from '../spec/types.js';
import { DATA_FILE, pathsOf } from './paths.js';
import { readLayouts } from './read-layouts.js';
import { readManifest } from './read-manifest.js';
import { refuseStrays } from './strays.js';

const TRANSCRIPT_MEMBER = /\b(formatVersion|steps?|send\w*|expect\w*)["']?\s*:/;

/** All of a protocol that is not code. */
export interface ProtocolSources {
  readonly root: string;
  readonly manifest: DataFile<Manifest>;
  readonly spec: Spec;
  readonly common: Spec;
  readonly schemas: SchemaSources;
  readonly transcripts: ReadonlyMap<string, DataFile<Transcript>>;
}

export interface SourceOptions extends CheckedOptions {
  /** Replaces the common rules of the running package. */
  readonly common?: Spec;
}

/**
 * Reads every file, and notes what is wrong with each in itself. It throws those mistakes only if too little is left to
 * compare the files with each other.
 */
export async function readSources(
  root: string,
  id: string,
  mistakes: Mistakes,
  options: SourceOptions = {},
): Promise<ProtocolSources> {
  const paths = pathsOf(id);
  const given = await mistakes.awaiting(readManifest(root, id, { ...options, mistakes }));
  const { manifest, layouts } = (given && (await mistakes.awaiting(readLayouts(root, given, options)))) ?? {};
  const inline = manifest && layouts && mistakes.attempt(() => messageFiles(manifest, layouts));
  mistakes.attempt(() => refuseStrays(root, id));
  const specPath = join(root, paths.spec);
  const spec = mistakes.attempt(() => parseSpec(readText(specPath), specPath, mistakes));
  const transcripts = await readTranscripts(join(root, paths.transcripts), options, mistakes);
  const used = [
    ...(given ? citedSchemas(given.value).map(([pointer, name]) => ({ name, file: given, pointer })) : []),
    ...[...(given ? [given] : []), ...transcripts.values()].flatMap((file) => partsMatched(file, file.value)),
  ];
  const read = await readSchemas(join(root, paths.schemas), { used, inline, mistakes });
  if (!manifest || !layouts || !inline || !spec) throw mistakes.asError();
  const schemas = (mistakes.isEmpty && mistakes.attempt(() => withLayouts(read, manifest.value, layouts))) || read;
  return { root, manifest, spec, common: options.common ?? readCommonSpec(), schemas, transcripts };
}

/** Each `$schema` matcher that points inside a file. */
function partsMatched(file: DataFile, value: unknown, at = ''): SchemaUse[] {
  return Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, name]) => {
    const pointer = below(at, key);
    if (key === '$schema' && typeof name === 'string' && name.includes('#')) return { name, file, pointer };
    return key === '$literal' ? [] : partsMatched(file, name, pointer);
  });
}

async function readTranscripts(
  folder: string,
  options: CheckedOptions,
  mistakes: Mistakes,
): Promise<ProtocolSources['transcripts']> {
  const transcripts = new Map<string, DataFile<Transcript>>();
  const read = async (path: string): Promise<void> => {
    // A suite may keep its data beside its transcripts.
    if (/\.json$/i.test(path) && !TRANSCRIPT_MEMBER.test(readText(path))) return;
    const name = nameIn(folder, path).replace(DATA_FILE, '').normalize('NFC');
    const rival = transcripts.get(name);
    if (rival) throw fileError(path, undefined, `${shownPath(rival.path)} has the same name. Rename one of the two.`);
    transcripts.set(name, await readTranscript(path, options));
  };
  for (const path of filesBelow(folder, DATA_FILE)) await mistakes.awaiting(read(path));
  return transcripts;
}
