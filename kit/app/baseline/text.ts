import { applyEdits, modify } from 'jsonc-parser';
import type { Document, Node, YAMLMap, YAMLSeq } from 'yaml';
import { isAlias, isSeq, parseDocument, Scalar, visit } from 'yaml';
import { isBlank } from '../../base/index.js';
import type { KnownFailure } from './baseline.js';
import { type Revision, revisedEntries } from './update.js';

const NEW_YAML = `# Known failures. They do not fail a run; a new failure does, and so does an entry that is no longer needed.
# --update-baseline rewrites this file, and keeps reasons and comments.
formatVersion: 1
`;

/** Every scalar is text, so that a name such as 007 is written back as it was typed. */
const AS_TYPED = { schema: 'failsafe' } as const;

export function reviseJson(text: string, revision: Revision): string {
  const start = isBlank(text) ? '{\n  "formatVersion": 1\n}\n' : text;
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  return applyEdits(start, modify(start, ['known'], revisedEntries(revision), { formattingOptions }));
}

/** Edits the document in place, so that comments, quoting and order stay as the user left them. */
export function reviseYaml(text: string, { successors, added }: Revision): string {
  const comments = text.match(/^#.*\n?/gm)?.map((line) => `${line.trimEnd()}\n`) ?? [];
  const document: Document = parseDocument(isBlank(text) ? comments.join('') + NEW_YAML : text, AS_TYPED);
  if (!isSeq(document.get('known'))) startList(document);
  const list = document.get('known') as YAMLSeq<Node>;
  const wasEmpty = list.items.length === 0;
  const before = successors.length > 0 ? (list.toJS(document) as KnownFailure[]) : [];
  const isUntouched = (at: number): boolean =>
    successors[at]?.length === 1 && changesOf(before[at], successors[at][0]).length === 0;
  const touched = list.items.filter((_, at) => !isUntouched(at));
  writeOutAliases(document, touched);
  list.items = list.items.flatMap((node, at) =>
    isUntouched(at) ? [node] : (successors[at] ?? []).map((entry) => altered(node, changesOf(before[at], entry))),
  );
  list.items.push(...added.map((entry) => document.createNode({ ...entry, reason: quoted(entry.reason ?? '') })));
  if (wasEmpty) list.flow = false;
  return document.toString({ lineWidth: 0 });
}

const quoted = (text: string): Scalar => Object.assign(new Scalar(text), { type: Scalar.QUOTE_DOUBLE });

function startList(document: Document): void {
  const { comment, commentBefore } = (document.get('known', true) as Node | undefined) ?? {};
  const list = document.createNode([]);
  list.commentBefore = [commentBefore, comment].filter(Boolean).join('\n') || undefined;
  document.set('known', list);
}

type Change = readonly [key: string, value: string];

function changesOf(before: KnownFailure | undefined, after: KnownFailure | undefined): Change[] {
  return (['requirement', 'target'] as const).flatMap((key) => {
    const value = after?.[key];
    return value === undefined || value === String(before?.[key]) ? [] : [[key, value] as const];
  });
}

function altered(node: Node, changes: readonly Change[]): Node {
  const copy = node.clone() as YAMLMap;
  for (const [key, value] of changes) copy.set(key, value);
  return copy;
}

/** What an entry that stays takes from one that goes or changes, such as a shared reason, becomes its own. */
function writeOutAliases(document: Document, touched: readonly Node[]): void {
  const leaving = new Set<unknown>();
  for (const entry of touched) visit(entry, { Node: (_, node) => void leaving.add(node) });
  visit(document, {
    Node(_, node) {
      const source = isAlias(node) ? node.resolve(document) : undefined;
      if (!source || !(leaving.has(source) || touched.includes(node))) return undefined;
      const { comment, commentBefore, spaceBefore } = node;
      return Object.assign(source.clone() as Node, { anchor: undefined, comment, commentBefore, spaceBefore });
    },
  });
}
