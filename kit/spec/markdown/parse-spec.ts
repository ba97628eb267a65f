import { join } from 'node:path';
import MarkdownIt, { type StateCore, type Token } from 'markdown-it';
import { fileError, packageRoot, readText } from '../base/index.js';
import { roleOf } from './requirements.js';
import type { Level, Requirement } from './types.js';

/** A fenced block with the info string `json NAME`. It is an example if that names a schema, or a file. */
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

const ID = String.raw`[A-Z][A-Z0-9]*(?:-[A-Z0-9]+(?:\.[A-Z0-9]+)*)+`;
const BOLD = String.raw`(?:\*\*|__)`;
/** Brackets that are followed by more brackets or by parentheses are the text of a link. */
const BRACKETED = String.raw`(?<bold>${BOLD}?)\\?\[(?<id>${ID})\\?\]\k<bold>(?![[(])`;
const MARK = String.raw`\((?:inferred|added|client)\)`;
const BOLD_ID = new RegExp(String.raw`^${BOLD}(?<id>${ID})${BOLD}\s*`);
const LEADING_ID = new RegExp(String.raw`^${BRACKETED}:?\s*`);
const TRAILING_ID = new RegExp(
  String.raw`(?:(?<![\s\]])\s*|(?<=\])\s+)${BRACKETED}(?=\.?(?:\s+[*_]${MARK}[*_])*(?:\s+[*_]Not checked:.*)?$)`,
  's',
);
/** The words of RFC 2119 that oblige. What is "NOT REQUIRED" is free, as with MAY and OPTIONAL. */
const KEYWORD = /(?<![\w-])(?:MUST|SHALL|(?<!NOT\s)REQUIRED|SHOULD|RECOMMENDED)(?:N['’]T)?(?![\w-])/g;
const PERMISSION = /\b(?:MAY|OPTIONAL|NOT REQUIRED)\b/;
/** With a no-break space or none after its dash, a requirement becomes part of the one above. */
const FAILED_ITEM = new RegExp(String.raw`^\s*[-+•–][^\S ]*\s*(?:\*\*${ID}\*\*|${BOLD}?\[${ID}\].*${KEYWORD.source})`);
const MARKS = new RegExp(String.raw`\s*([*_])${MARK}\1(?=\s*$|\s+[*_](?:Not checked:|${MARK}))`, 'g');
const NOT_CHECKED = /\s*([*_])Not checked:(.*)\1$/;
const FORM = 'A requirement is a list item such as "- **ABC-NAME** A server MUST reply."';

/** A plugin for markdown-it that takes each requirement's id out of its text. `statedId` then gives it. */
export function liftIds(markdown: InstanceType<typeof MarkdownIt>): void {
  markdown.core.ruler.before('inline', 'requirement_ids', (state) => {
    state.tokens.forEach((token, index) => {
      const [item, paragraph] = [state.tokens[index - 2], state.tokens[index - 1]];
      if (item?.type !== 'list_item_open' || paragraph?.type !== 'paragraph_open') return;
      const match = findId(token.content, state);
      if (!match) return;
      const [before, after] = [token.content.slice(0, match.index), token.content.slice(match.index + match[0].length)];
      item.meta = { id: match.groups?.id };
      token.content = before + (before.endsWith('.') ? after.replace(/^\./, '') : after);
    });
  });
}

/** The id of the requirement that a token opens, if it is such a list item. */
export function statedId(token: Token | undefined): string | undefined {
  const id = token?.meta?.id;
  return typeof id === 'string' ? id : undefined;
}

function findId(item: string, { md, env }: StateCore): RegExpExecArray | undefined {
  const bold = BOLD_ID.exec(item);
  if (bold && !bold[0].includes('.')) return bold;
  const inline = (text: string) => md.parseInline(text, env)[0]?.children ?? [];
  // Prose also begins with **TLS-1.2** or ends in a reference, so these forms count only where something is demanded.
  if (keywordsIn(inline(item)).length === 0 && !item.includes('Not checked:')) return undefined;
  const isLink = ([text]: RegExpExecArray) => inline(text).some(({ type }) => type === 'link_open');
  return [bold, LEADING_ID.exec(item), TRAILING_ID.exec(item)].find((match) => match && !isLink(match)) ?? undefined;
}

/** The requirements and examples of a spec. `path` is for errors, which name the line. */
export function parseSpec(text: string, path: string): Spec {
  const markdown = new MarkdownIt({ html: true }).use(liftIds);
  const tokens = markdown.parse(text, {});
  const requirements: Requirement[] = [];
  const lines = new Map<string, number>();
  const examples: SpecExample[] = [];
  let section = '';
  let line = 1;

  tokens.forEach((token, index) => {
    // A table cell has no line of its own.
    line = token.map ? token.map[0] + 1 : line;
    const schema = token.type === 'fence' ? /^json\s+(.+)$/.exec(token.info.trim())?.[1] : undefined;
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
    const id = statedId(tokens[index - 2]);
    if (id === undefined) {
      const [stray] = keywordsIn(token.children ?? [token]);
      if (!stray) return;
      const mend = `${FORM} To only mention the word, put it in backticks.`;
      throw fileError(path, line + stray.linesDown, `${stray.word} stands outside a requirement. ${mend}`);
    }
    if (lines.has(id)) throw fileError(path, line, `the id ${id} is already used on line ${lines.get(id)}.`);
    lines.set(id, line);

    const { sentence, unchecked, bindsClient } = partsOf(token.content);
    if (unchecked === '') throw fileError(path, line, `${id} needs a reason after "Not checked:".`);
    const inline = markdown.parseInline(sentence, {})[0]?.children ?? [];
    const [first, ...others] = keywordsIn(inline);
    if (!first) throw fileError(path, line, `${id} has no level. ${mendForLevel(sentence)}`);
    const { level, word } = first;
    const other = others.find((keyword) => keyword.level !== level);
    if (other) throw fileError(path, line, `${id} has both ${word} and ${other.word}. Split it into two requirements.`);
    const role = bindsClient ? 'client' : roleOf(id);
    requirements.push({ id, level, text: sentence, section, role, ...(unchecked ? { unchecked } : {}) });
  });
  return { path, requirements, lines, examples };
}

function mendForLevel(sentence: string): string {
  const [permission] = PERMISSION.exec(sentence) ?? [];
  if (permission === undefined) return 'Write MUST, MUST NOT, SHOULD or SHOULD NOT in it.';
  return `${permission} leaves a choice, so nothing can break it. Take its id away, or say what MUST or SHOULD hold.`;
}

function partsOf(item: string): { sentence: string; unchecked?: string; bindsClient: boolean } {
  const marked = item.replace(/[ \t]*\n[ \t]*/g, ' ');
  const text = marked.replace(MARKS, '');
  return {
    sentence: text.replace(NOT_CHECKED, ''),
    unchecked: NOT_CHECKED.exec(text)?.[2]?.trim(),
    bindsClient: marked.match(MARKS)?.some((mark) => mark.includes('client')) ?? false,
  };
}

const levelOf = (word: string): Level => (/^(SHOULD|RECOMMENDED)/.test(word) ? 'SHOULD' : 'MUST');

/** The keywords in running text: code spans and comments do not count. */
function keywordsIn(tokens: readonly Token[]): { word: string; level: Level; linesDown: number }[] {
  let linesDown = 0;
  return tokens.flatMap(({ type, content }) => {
    if (type === 'softbreak' || type === 'hardbreak') linesDown++;
    const prose = type === 'text' ? content : type === 'html_block' ? content.replace(/<!--.*?-->/gs, '') : '';
    return (prose.match(KEYWORD) ?? []).map((word) => ({ word, level: levelOf(word), linesDown }));
  });
}

/** The rules that bind every protocol, a user's too. */
export function readCommonSpec(root = packageRoot()): Spec {
  const path = join(root, 'spec', 'common', 'spec.md');
  return parseSpec(readText(path), path);
}
