import { below, checkAll, checkEach, type DataFile, didYouMean, fileError, quoted, shownPath } from '../base/index.js';
import { checkManifest, checkMembers } from '../spec/check-manifest.js';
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
import type { Manifest, Transcript } from '../spec/types.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import type { Wire } from '../wire/types.js';
import type { ProtocolSources } from './read-sources.js';

/** Fails, with file and line, on every name that one file uses and no other defines. `wire` may be unknown. */
export function crossCheck(sources: ProtocolSources, wire: Wire | undefined): void {
  const { manifest, spec, common, schemas, transcripts } = sources;
  const { id, operations, states = {}, waive = {} } = manifest.value;
  const schemaNames = [...schemas.files.keys(), ...schemas.unreadable];
  const waived = Object.keys(waive).map((name): Citation => [below('/waive', name), name]);
  const stated = [...spec.lines.keys(), ...common.lines.keys()];
  const isJson = speaksJson(manifest.value, wire);

  const mustBind = (file: DataFile, citations: readonly Citation[]): void =>
    checkEach(citations, ([pointer, name]) => {
      const idle = stated.includes(name) ? undefined : spec.idle.get(name);
      if (idle) file.fail(pointer, `${name} is no requirement: in ${shownPath(spec.path)}, ${idle}`);
      mustExist(file, [[pointer, name]], stated, `requirement in ${shownPath(spec.path)}`);
      const reason = common.lines.has(name) ? exemption(name, manifest.value, isJson) : undefined;
      if (reason) file.fail(pointer, `${name} does not bind ${id}, because ${reason}.`);
    });
  const checkTranscript = (file: DataFile<Transcript>): void => {
    const { protocol = id } = file.value;
    if (protocol !== id)
      file.fail('/protocol', `this transcript is for ${quoted(protocol)}, but lies in the suite of ${id}.`);
    checkAll(
      () => mustBind(file, citedByTranscript(file.value)),
      () => checkSteps(file, manifest.value, schemaNames, file.value.options ? undefined : wire),
    );
  };

  checkAll(
    () =>
      checkEach(spec.lines, ([own, line]) => {
        if (common.lines.has(own))
          throw fileError(spec.path, line, `${own} is the id of a common rule. Choose another.`);
      }),
    () => mustExist(manifest, waived, [...common.lines.keys()], 'common rule'),
    () => mustExist(manifest, citedOperations(manifest.value), Object.keys(operations), 'operation'),
    () => {
      mustExist(manifest, citedStates(manifest.value), Object.keys(states), 'state');
      checkManifest(manifest, schemas.documents);
    },
    () => {
      mustExist(manifest, citedSchemas(manifest.value), schemaNames, `schema in ${shownPath(schemas.folder)}`);
      // A schema that is missing might well have the member.
      if (schemas.unreadable.length === 0) checkMembers(manifest, schemas.documents);
    },
    () => checkEach(patternsOfManifest(manifest.value), (pointer) => checkPattern(manifest, pointer, schemaNames)),
    () => checkManifestSteps(manifest, schemaNames, wire),
    () => mustBind(manifest, citedRequirements(manifest.value)),
    () => checkEach(transcripts.values(), checkTranscript),
  );
}

function mustExist(file: DataFile, citations: readonly Citation[], known: readonly string[], kind: string): void {
  checkEach(citations, ([pointer, name]) => {
    if (known.includes(name)) return;
    const list = known.length === 0 ? ' There are none.' : known.length > 20 ? '' : ` There are: ${known.join(', ')}.`;
    file.fail(pointer, `${quoted(name)} names no ${kind}.${didYouMean(name, known) || list}`);
  });
}

export function speaksJson({ wire }: Manifest, built: Wire | undefined): boolean {
  if (built) return [built.client, built.server].some(({ codec }) => capabilitiesOf(codec).json);
  const codecs = [wire?.client, wire?.server].map((side) => side?.codec ?? wire?.codec ?? 'json');
  return codecs.some((codec) => (typeof codec === 'string' ? codec : codec.type) === 'json');
}
