import { applyEdits, findNodeAtLocation, format, modify, type Node, parseTree } from 'jsonc-parser';
import { isBlank } from '../../base/index.js';
import { changesOf, type Revision, revisedEntries, VERSION } from './revision.js';

const FORMAT = { insertSpaces: true, tabSize: 2 };

const withMember = (text: string, key: string, value: unknown): string =>
  applyEdits(text, modify(text, [key], value, { formattingOptions: FORMAT }));

/** Edits the entries one by one, so that the comments in and between them stay. */
export function reviseJson(before: string, revision: Revision): string {
  const text = withMember(isBlank(before) ? '{}\n' : before, 'formatVersion', VERSION);
  const tree = parseTree(text, [], { allowTrailingComma: true });
  const list = tree && findNodeAtLocation(tree, ['known']);
  if (list?.type !== 'array') return withMember(text, 'known', revisedEntries(revision));

  const { known, successors, added } = revision;
  let left = revisedEntries(revision).length;
  const listed = (entries: readonly string[]): string =>
    entries.map((entry) => entry + (--left > 0 ? ',' : '')).join('');
  let body = '';
  let from = list.offset + 1;
  for (const [at, node] of (list.children ?? []).entries()) {
    const own = text.slice(node.offset, endOf(node));
    const edited = (successors[at] ?? []).map((entry) =>
      changesOf(known[at], entry).reduce((each, [key, value]) => withMember(each, key, value), own),
    );
    body += withoutComma(text.slice(from, node.offset)) + listed(edited);
    from = endOf(node);
  }
  body += withoutComma(text.slice(from, endOf(list) - 1)) + listed(added.map((entry) => JSON.stringify(entry)));
  const revised = `${text.slice(0, list.offset)}[${body}${text.slice(endOf(list) - 1)}`;
  return applyEdits(revised, format(revised, { offset: list.offset, length: body.length + 2 }, FORMAT));
}

const endOf = ({ offset, length }: Node): number => offset + length;

/** What stands between two entries, of which only the comments may hold another comma. */
function withoutComma(gap: string): string {
  const at = gap.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (comment) => ' '.repeat(comment.length)).indexOf(',');
  return at < 0 ? gap : gap.slice(0, at) + gap.slice(at + 1);
}
