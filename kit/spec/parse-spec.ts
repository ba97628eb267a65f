import { join } from 'node:path';
import MarkdownIt, { type Token } from 'markdown-it';
import { fileError, packageRoot, readText } from '../base/index.js';
import { roleOf } from './requirements.js';
import type { Level, Requirement } from './types.js';

/** A fenced block with the info string `json NAME.json`. */
export interface SpecExample {
  readonly schema: string;
  readonly text: string;
  /** Of the opening fence. */
  readonly line: number;
}

export interface Spec {
  readonly path: string;
  readonly requirements: readonly Requirement[];
  /** Where each requirement begins, by id. */
  readonly lines: ReadonlyMap<string, number>;
  readonly examples: readonly SpecExample[];
}

export const LEADING_ID = /^(?:\*\*|__)([A-Z][A-Z0-9]*(?:-[A-Z0-9]+)+)(?:\*\*|__)\s*/;
const KEYWORD = /(?<![\w-])(?:MUST|SHOULD)(?![\w-])/g;
/** With a no-break space or none after its dash, a requirement becomes part of the one above. */
const FAILED_ITEM = /^\s*[-+•–][^\S ]*\s*\*\*[A-Z][A-Z0-9]*(?:-[A-Z0-9]+)+\*\*/;
const ORIGIN_MARK = /\s*([*_])\((?:inferred|added)\)\1(?=\s*$|\s+[*_](?:Not checked:|\((?:inferred|added)\)))/g;
const NOT_CHECKED = /\s*([*_])Not checked:(.*)\1$/;
const FORM = 'A requirement is a list item such as "- **ABC-NAME** A server MUST reply."';

/** The requirements and examples of a spec. `path` is for errors, which name the line. */
export function parseSpec(text: string, path: string): Spec {
  const markdown = new MarkdownIt({ html: true });
  const tokens = markdown.parse(text, {});
  const requirements: Requirement[] = [];
  const lines = new Map<string, number>();
  const examples: SpecExample[] = [];
  let section = '';
  let line = 1;

  tokens.forEach((token, index) => {
    // A table cell has no line of its own.
    line = token.map ? token.map[0] + 1 : line;
    const schema = token.type === 'fence' ? /^json\s+(.+\.(?:jsonc?|ya?ml))$/.exec(token.info.trim())?.[1] : undefined;
    if (schema !== undefined) examples.push({ schema, text: token.content, line });
    if (token.type !== 'inline' && token.type !== 'html_block') return;
    if (tokens[index - 1]?.type === 'heading_open') {
      section = token.content;
      return;
    }

    const swallowed = token.content.split('\n').findIndex((each) => FAILED_ITEM.test(each));
    if (token.type === 'inline' && swallowed >= 0) {
      throw fileError(path, line + swallowed, 'this is no list item. Begin it with a hyphen and a plain space.');
    }
    const opensItem = tokens[index - 1]?.type === 'paragraph_open' && tokens[index - 2]?.type === 'list_item_open';
    const id = opensItem ? LEADING_ID.exec(token.content)?.[1] : undefined;
    if (id === undefined) {
      const [stray] = keywordsIn(token.children ?? [token]);
      if (!stray) return;
      const mend = `${FORM} To only mention the word, put it in backticks.`;
      throw fileError(path, line + stray.linesDown, `${stray.level} stands outside a requirement. ${mend}`);
    }
    if (lines.has(id)) throw fileError(path, line, `the id ${id} is already used on line ${lines.get(id)}.`);
    lines.set(id, line);

    const { sentence, unchecked } = partsOf(token.content);
    if (unchecked === '') throw fileError(path, line, `${id} needs a reason after "Not checked:".`);
    const inline = markdown.parseInline(sentence, {})[0]?.children ?? [];
    const [level, other] = new Set(keywordsIn(inline).map((keyword) => keyword.level));
    if (!level) throw fileError(path, line, `${id} has no level. Write MUST, MUST NOT, SHOULD or SHOULD NOT in it.`);
    if (other) throw fileError(path, line, `${id} has both MUST and SHOULD. Split it into two requirements.`);
    const role = roleOf(id);
    requirements.push({ id, level, text: sentence, section, role, ...(unchecked ? { unchecked } : {}) });
  });
  return { path, requirements, lines, examples };
}

function partsOf(item: string): { sentence: string; unchecked?: string } {
  const text = item
    .replace(LEADING_ID, '')
    .replace(/[ \t]*\n[ \t]*/g, ' ')
    .replace(ORIGIN_MARK, '');
  return { sentence: text.replace(NOT_CHECKED, ''), unchecked: NOT_CHECKED.exec(text)?.[2]?.trim() };
}

/** The keywords in running text: code spans and comments do not count. */
function keywordsIn(tokens: readonly Token[]): { level: Level; linesDown: number }[] {
  let linesDown = 0;
  return tokens.flatMap(({ type, content }) => {
    if (type === 'softbreak' || type === 'hardbreak') linesDown++;
    const prose = type === 'text' ? content : type === 'html_block' ? content.replace(/<!--.*?-->/gs, '') : '';
    return (prose.match(KEYWORD) ?? []).map((level) => ({ level: level as Level, linesDown }));
  });
}

/** The rules that bind every protocol, a user's too. */
export function readCommonSpec(root = packageRoot()): Spec {
  const path = join(root, 'spec', 'common', 'spec.md');
  return parseSpec(readText(path), path);
}
