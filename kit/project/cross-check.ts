import { below, type DataFile, didYouMean, fileError, quoted, shownPath } from '../base/index.js';
import { checkManifest } from '../spec/check-manifest.js';
import {
  type Citation,
  citedByTranscript,
  citedOperations,
  citedRequirements,
  citedSchemas,
  citedStates,
  patternsOfManifest,
} from '../spec/citations.js';
import { checkPattern } from '../spec/pattern/check-pattern.js';
import { exemption } from '../spec/requirements.js';
import { checkManifestSteps, checkSteps } from '../spec/transcripts/check-transcript.js';
import type { Wire } from '../wire/types.js';
import type { ProtocolSources } from './read-sources.js';

/** Fails, with file and line, on the first name that one file uses and no other defines. */
export function crossCheck(sources: ProtocolSources, speaksJson: boolean, wire: Wire | undefined): void {
  const { manifest, spec, common, schemas, transcripts } = sources;
  const { id, operations, waive = {} } = manifest.value;

  for (const [own, line] of spec.lines) {
    if (common.lines.has(own)) throw fileError(spec.path, line, `${own} is the id of a common rule. Choose another.`);
  }
  const waived = Object.keys(waive).map((name): Citation => [below('/waive', name), name]);
  mustExist(manifest, waived, [...common.lines.keys()], 'common rule');
  mustExist(manifest, citedOperations(manifest.value), Object.keys(operations), 'operation');
  mustExist(manifest, citedStates(manifest.value), Object.keys(manifest.value.states ?? {}), 'state');
  const schemaKind = `schema in ${shownPath(schemas.folder)}`;
  const schemaNames = [...schemas.files.keys()];
  mustExist(manifest, citedSchemas(manifest.value), schemaNames, schemaKind);
  for (const pointer of patternsOfManifest(manifest.value)) checkPattern(manifest, pointer, schemaNames);
  checkManifest(manifest, schemas.documents);
  checkManifestSteps(manifest, schemaNames, wire);

  const stated = [...spec.lines.keys(), ...common.lines.keys()];
  const mustBind = (file: DataFile, citations: readonly Citation[]): void => {
    mustExist(file, citations, stated, `requirement in ${shownPath(spec.path)}`);
    for (const [pointer, name] of citations) {
      const reason = common.lines.has(name) ? exemption(name, manifest.value, speaksJson) : undefined;
      if (reason) file.fail(pointer, `${name} does not bind ${id}, because ${reason}.`);
    }
  };
  mustBind(manifest, citedRequirements(manifest.value));

  for (const file of transcripts.values()) {
    const { protocol = id } = file.value;
    if (protocol !== id)
      file.fail('/protocol', `this transcript is for ${quoted(protocol)}, but lies in the suite of ${id}.`);
    mustBind(file, citedByTranscript(file.value));
    checkSteps(file, manifest.value, schemaNames, file.value.options ? undefined : wire);
  }
}

function mustExist(file: DataFile, citations: readonly Citation[], known: readonly string[], kind: string): void {
  for (const [pointer, name] of citations) {
    if (known.includes(name)) continue;
    const list = known.length === 0 ? ' There are none.' : known.length > 20 ? '' : ` There are: ${known.join(', ')}.`;
    file.fail(pointer, `${quoted(name)} names no ${kind}.${didYouMean(name, known) || list}`);
  }
}
