// A new protocol as data, and the files that it becomes. `init` and `learn` both write these.
import { safeYaml } from '../../base/files/write-yaml.js';
import { longerFence, valueAt, visible, withBigInts } from '../../base/index.js';
import { DRAFTS } from '../../spec/schemas/dialects.js';
import { pathsOf } from '../paths.js';
import { inlineJson, jsonText } from './json-text.js';
import type { Names } from './names.js';

export interface DraftRequirement {
  readonly id: string;
  readonly sentence: string;
  readonly isInferred?: boolean;
  /** Why no check is made. */
  readonly unchecked?: string | undefined;
}

export interface Section {
  readonly title: string;
  readonly text?: string | undefined;
  /** Schemas of the draft, each of which is shown by its first example. */
  readonly examples?: readonly (string | undefined)[];
  readonly requirements?: readonly DraftRequirement[];
}

export interface ProjectDraft {
  readonly names: Names;
  /** The spec's first paragraph. */
  readonly lead: string;
  readonly sections: readonly Section[];
  /** From `summary` on. */
  readonly manifest: object;
  readonly schemas: Readonly<Record<string, object>>;
  /** By name, and from `title` on. */
  readonly transcripts?: Readonly<Record<string, object>>;
}

/** Any text as a Markdown code span on one line. */
export function code(text: string): string {
  const fence = longerFence(text, 1);
  const gap = fence.length > 1 || text === '' ? ' ' : '';
  return fence + gap + visible(text) + gap + fence;
}

/** By their paths in the project. */
export function filesOf(draft: ProjectDraft): Record<string, string> {
  const { names, manifest, schemas, transcripts = {} } = draft;
  const paths = pathsOf(names.id);
  const json = (value: object): string => `${jsonText(withBigInts(value))}\n`;
  return Object.fromEntries([
    [paths.spec, specText(draft)],
    [paths.manifest, json({ formatVersion: 1, id: names.id, title: names.title, ...manifest })],
    ...Object.entries(schemas).map(([name, each]) => [
      `${paths.schemas}/${name}`,
      json({ $schema: DRAFTS['07'], ...each }),
    ]),
    ...Object.entries(transcripts).map(([name, each]) => [
      `${paths.transcripts}/${name}.yaml`,
      safeYaml({ formatVersion: 1, ...each }),
    ]),
  ]);
}

function specText({ names, lead, sections, schemas }: ProjectDraft): string {
  const exact = withBigInts(schemas);
  const example = (name = ''): string[] => {
    const value = valueAt(exact, [name, 'examples', 0]);
    return value === undefined ? [] : [`\`\`\`json ${name}\n${inlineJson(value)}\n\`\`\``];
  };
  const item = ({ id, sentence, isInferred, unchecked }: DraftRequirement): string =>
    `- **${id}** ${sentence}${isInferred ? ' _(inferred)_' : ''}${unchecked ? ` _Not checked: ${unchecked}_` : ''}`;
  const blocks = sections.flatMap(({ title, text, examples = [], requirements = [] }) => [
    `## ${title}`,
    text,
    ...examples.flatMap(example),
    requirements.map(item).join('\n'),
  ]);
  return `${[`# ${names.title}`, lead, ...blocks].filter(Boolean).join('\n\n')}\n`;
}
