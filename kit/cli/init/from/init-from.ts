import { basename } from 'node:path';
import type { FramingSpec } from '../../../../generated/kit/manifest.js';
import { catching, shownPath, UsageError } from '../../../base/index.js';
import { prepareProtocol } from '../../../checks/prepare.js';
import { describeFraming } from '../../../project/draft/describe-wire.js';
import { code, filesOf, type ProjectDraft } from '../../../project/draft/draft.js';
import { hasWord, type Names, requirementId, Slugs } from '../../../project/draft/names.js';
import { loadProtocol } from '../../../project/load.js';
import { pathsOf } from '../../../project/paths.js';
import { apiKindOf } from '../../../spec/schemas/dialects.js';
import { simplestValue } from '../../../values/index.js';
import type { NewProject } from '../../new-project.js';
import { FRAMING_CHOICES } from '../framings.js';
import { fromAsyncApi } from './async-api.js';
import { fromDefinitions } from './definitions.js';
import { fromOpenRpc } from './open-rpc.js';
import { about, type Outline, type OutlinedOperation } from './outline.js';
import { Source } from './source.js';

const MENDS = {
  OpenRPC: 'It lists no "methods".',
  AsyncAPI: 'It has no operation with a message.',
  OpenAPI: 'Among its definitions, the kit looks for names like QuoteRequest and QuoteResponse.',
};

const HARMLESS = 'ping echo status version health info list get';
const DESTRUCTIVE = 'delete remove destroy drop purge flush reset restart shutdown exit quit terminate disconnect kill';

/** Writes a project around a published document, which it copies unchanged. Returns what it had to guess. */
export async function initFrom(project: NewProject, path: string, type?: FramingSpec['type']): Promise<string[]> {
  const framing = { type: type ?? 'delimiter', ...FRAMING_CHOICES[type ?? 'delimiter'].parameters };
  if (FRAMING_CHOICES[framing.type].starter.codec !== 'json')
    throw new UsageError(`--from makes a protocol of JSON messages, which the framing ${type} does not carry.`);
  const source = await Source.read(path);
  const { names } = project;
  const outline = outlineOf(source, names);
  if (outline.operations.size === 0) {
    const mend =
      outline.guesses.find((guess) => guess.includes('no JSON Schema')) ??
      MENDS[apiKindOf(source.top.value) ?? 'OpenAPI'];
    throw new UsageError(`${shownPath(path)}: no request was found in this file, so nothing was written. ${mend}`);
  }
  if (!type) outline.guesses.unshift('Each message is a line of JSON. --framing chooses another framing.');
  withhold(outline, ({ label }) => hasWord(label, DESTRUCTIVE), 'since by their names they destroy or end something');

  const copies = Object.fromEntries(
    source.copies.map(([name, bytes]) => [`${pathsOf(names.id).schemas}/${name}`, bytes]),
  );
  const write = (): void => {
    const files = filesOf(draftOf(outline, names, framing, basename(path)));
    project.write({ 'README.md': readme(names, basename(path), outline.guesses), ...files, ...copies });
  };
  write();
  await fitToSchemas(outline, project).catch((error: unknown) => {
    if (error instanceof UsageError)
      error.message += `\nThe project is in ${shownPath(project.root)}. Mend its copy, and run "conformance generate" there.`;
    throw error;
  });
  const lenient = [...outline.operations].flatMap(([name, { refusals }]) => (refusals ? name : []));
  outline.guesses.push(
    'A request that fits its schema has to succeed, unless the document lists an error for it. If some cannot, narrow them with "generate" or give "refusals".',
    ...about(
      lenient,
      (list) => `A server that always refuses these passes, so add a transcript in which they succeed: ${list}.`,
    ),
    'A run sends each operation hundreds of times. Give "generate": false to one that must not be repeated.',
  );
  write();
  return outline.guesses;
}

function outlineOf({ top }: Source, names: Names): Outline {
  const kind = apiKindOf(top.value);
  if (kind === 'OpenRPC') return fromOpenRpc(top, names);
  return kind === 'AsyncAPI' ? fromAsyncApi(top) : fromDefinitions(top);
}

function withhold(outline: Outline, test: (operation: OutlinedOperation, name: string) => boolean, why: string): void {
  const chosen = [...outline.operations].filter(([name, each]) => each.generate !== false && test(each, name));
  for (const [, operation] of chosen) operation.generate = false;
  outline.guesses.push(
    ...about(
      chosen.map(([name]) => name),
      (list) => `These are never sent, ${why}: ${list}.`,
    ),
  );
}

/** Mends the guesses that the schemas turn out not to bear. */
async function fitToSchemas(outline: Outline, { root, names }: NewProject): Promise<void> {
  const protocol = await loadProtocol(root, names.id, root);
  const prepared = await prepareProtocol(protocol);
  const hasNoRequest = (_: unknown, name: string): boolean =>
    catching(UsageError, () => prepared.sample(name)) === undefined;
  withhold(outline, hasNoRequest, 'since no request can be made that fits their schema and no earlier one');

  const { schemas } = protocol;
  const sampleOf = (name = ''): unknown => catching(UsageError, () => simplestValue({ schemas, name }));
  const replies = [...outline.operations.values()]
    .map(({ reply }) => sampleOf(reply))
    .filter((each) => each !== undefined);
  const others = [...new Set([...outline.operations.values()].flatMap(({ reply }) => reply ?? []))].map(($ref) => ({
    $ref,
  }));
  const slugs = new Slugs();
  const vague: string[] = [];
  const apart = (name: string): string => {
    if (!replies.some((each) => prepared.fits(name, each))) return name;
    const label = name.replace(/.*\//, '');
    const own = `${slugs.take(`only ${label}`, 'only')}.json`;
    outline.schemas[own] = { $ref: name, not: { anyOf: others } };
    vague.push(label);
    return own;
  };
  [outline.pushes, outline.error] = [outline.pushes.map(apart), outline.error && apart(outline.error)];
  outline.guesses.push(
    ...about(vague, (list) => `A message that fits a reply is taken for one, even if it also fits ${list}.`),
  );
  if (![...outline.operations.values()].some(({ reply, generate }) => reply && generate !== false))
    outline.guesses.push(
      'No request that the kit may send has a reply. A run needs one, to see that the server serves.',
    );
}

function draftOf(outline: Outline, names: Names, framing: FramingSpec, file: string): ProjectDraft {
  const { pushes, error, manifest, schemas, sections = [] } = outline;
  // The kit repeats the first operation to see that a server still serves.
  const isHarmless = ([, { label }]: [string, OutlinedOperation]): number => Number(hasWord(label, HARMLESS));
  const ordered = [...outline.operations].sort((left, right) => isHarmless(right) - isHarmless(left));
  const operations = ordered.map(([name, { label: _, ...rest }]) => [
    name,
    { ...rest, requirement: requirementId(names, name) },
  ]);
  const own = ordered.map(([name, { label, request, reply, refusals, generate }]) => {
    const answer = `with a message that fits ${code(reply ?? '')}${refusals ? ', or with an error that the document lists for it' : ''}`;
    const sentence = `A server MUST ${reply ? '' : 'NOT '}answer a request that fits ${code(request)}${reply ? ` ${answer}` : ''}.`;
    const unchecked = generate === false ? 'the manifest does not let the kit send it.' : undefined;
    return {
      title: code(label),
      examples: [request],
      requirements: [{ id: requirementId(names, name), sentence, isInferred: true, unchecked }],
    };
  });
  return {
    names,
    lead: `This draft was made from ${code(file)}, which describes the messages. A client sends requests, and the server answers them.`,
    sections: [{ title: 'Wire', text: `Each message is JSON, and ${describeFraming(framing)}.` }, ...own, ...sections],
    manifest: {
      wire: { framing, codec: 'json' },
      operations: Object.fromEntries(operations),
      pushes: pushes.length > 0 ? pushes : undefined,
      error,
      ...manifest,
    },
    schemas,
  };
}

function readme({ id, title }: Names, file: string, guesses: readonly string[]): string {
  return `# ${title}

A protocol project for tcp-conformance, made from ${code(file)}. Run these in this folder:

\`\`\`sh
conformance --protocol . --target HOST:PORT  # test a server
conformance generate                         # after each change: new types, and a check that the files agree
conformance docs --out site                  # the spec as a web site
\`\`\`

- \`schemas/${id}/\` holds an unchanged copy of the document. Replace it when the document changes.
- \`spec/${id}/protocol.json\` gives the framing, and points into the document for each operation.
- \`spec/${id}/spec.md\` states the requirements. It is a draft, so say there what each operation is for.

## What the kit had to guess

${guesses.map((guess) => `- ${guess.replace(/[\\`*_[\]<]/g, '\\$&').replace(/\s+/g, ' ')}`).join('\n')}

The manual is in the package: begin with \`docs/published.md\`, and look things up in \`docs/protocols.md\`.
`;
}
