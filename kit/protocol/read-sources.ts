import { join } from 'node:path';
import { fileError, shownPath } from '../files/file-error.js';
import { filesBelow } from '../files/list-files.js';
import type { CheckedOptions } from '../files/read-checked.js';
import type { DataFile } from '../files/read-data.js';
import { readText } from '../files/read-text.js';
import { readTranscript } from '../files/read-transcript.js';
import { citedSchemas } from './citations.js';
import { readCommonSpec } from './common-rules.js';
import { layoutOf } from './layout.js';
import { parseSpec, type Spec } from './parse-spec.js';
import { readManifest } from './read-manifest.js';
import { readSchemas, type SchemaSources } from './schemas/read-schemas.js';
import { nameIn } from './schemas/refs.js';
import type { Manifest, Transcript } from './types.js';

/** All of a protocol that is not code, each file sound in itself. */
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

const YAML_FILE = /\.ya?ml$/i;

export async function readSources(root: string, id: string, options: SourceOptions = {}): Promise<ProtocolSources> {
  const layout = layoutOf(id);
  const manifest = await readManifest(root, id, options);
  const specPath = join(root, layout.spec);
  const named = citedSchemas(manifest.value).map(([, name]) => name);
  return {
    root,
    manifest,
    spec: parseSpec(readText(specPath), specPath),
    common: options.common ?? readCommonSpec(),
    schemas: await readSchemas(join(root, layout.schemas), named),
    transcripts: await readTranscripts(join(root, layout.transcripts), options),
  };
}

async function readTranscripts(folder: string, options: CheckedOptions): Promise<ProtocolSources['transcripts']> {
  const transcripts = new Map<string, DataFile<Transcript>>();
  for (const path of filesBelow(folder, YAML_FILE)) {
    const name = nameIn(folder, path).replace(YAML_FILE, '').normalize('NFC');
    const rival = transcripts.get(name);
    if (rival) throw fileError(path, undefined, `${shownPath(rival.path)} has the same name. Rename one of the two.`);
    transcripts.set(name, await readTranscript(path, options));
  }
  return transcripts;
}
