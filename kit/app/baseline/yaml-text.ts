import type { Document, Node, YAMLSeq } from 'yaml';
import { isAlias, isMap, isSeq, parseDocument, Scalar, visit, YAMLMap } from 'yaml';
import { isBlank, isObject, reveal } from '../../base/index.js';
import { type Change, changesOf, isUntouched, type Revision, VERSION } from './revision.js';

const NEW_YAML = `# Known failures. They do not fail a run; a new failure does, and so does an entry that is no longer needed.
# --update-baseline rewrites this file, and keeps reasons and comments.
formatVersion: ${VERSION}
`;

/** Every scalar is text, so that a name such as 007 is written back as it was typed. */
const AS_TYPED = { schema: 'failsafe' } as const;

/** Edits the document in place, so that comments, quoting and order stay as the user left them. */
export function reviseYaml(text: string, revision: Revision): string {
  const { known, successors, added } = revision;
  const comments = text.match(/^#.*\n?/gm)?.map((line) => `${line.trimEnd()}\n`) ?? [];
  const document: Document = parseDocument(isBlank(text) ? comments.join('') + NEW_YAML : text, AS_TYPED);
  document.set('formatVersion', String(VERSION));
  if (!isSeq(document.get('known'))) startList(document);
  const list = document.get('known') as YAMLSeq<Node>;
  const wasEmpty = list.items.length === 0;
  writeOutAliases(
    document,
    list.items.filter((_, at) => !isUntouched(revision, at)),
  );
  list.items = list.items.flatMap((node, at) =>
    isUntouched(revision, at)
      ? [node]
      : (successors[at] ?? []).map((entry) => altered(node.clone() as YAMLMap, changesOf(known[at], entry))),
  );
  list.items.push(...added.map((entry) => altered(new YAMLMap(), changesOf(undefined, entry))));
  if (wasEmpty) list.flow = false;
  return document.toString({ lineWidth: 0 });
}

function startList(document: Document): void {
  const { comment, commentBefore } = (document.get('known', true) as Node | undefined) ?? {};
  const list = document.createNode([]);
  list.commentBefore = [commentBefore, comment].filter(Boolean).join('\n') || undefined;
  document.set('known', list);
}

function altered(map: YAMLMap, changes: readonly Change[]): YAMLMap {
  for (const [key, value] of changes) {
    if (value === undefined) map.delete(key);
    else if (isObject(value)) {
      // Edge by edge, since each may have a comment.
      const present = map.get(key);
      const edges = isMap(present) ? present : new YAMLMap();
      edges.items = edges.items.filter((pair) => Object.hasOwn(value, String(pair.key)));
      map.set(
        key,
        altered(
          edges,
          Object.entries(value).filter(([id]) => !edges.has(id)),
        ),
      );
      map.flow = false;
    } else map.set(key, scalarOf(String(value)));
  }
  return map;
}

/** Plain only where no reader could take it for something else. Single quotes keep JSON readable. */
function scalarOf(text: string): Scalar {
  const scalar = new Scalar(text);
  if (text === '' || reveal(text) !== text) scalar.type = Scalar.QUOTE_DOUBLE;
  else if (!/^(?!null$)\w[ -~]*$/i.test(text)) scalar.type = Scalar.QUOTE_SINGLE;
  return scalar;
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
