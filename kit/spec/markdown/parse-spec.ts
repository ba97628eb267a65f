import { join } from 'node:path';
import MarkdownIt, { type Token } from 'markdown-it';
import { fileError, Mistakes, packageRoot, readText } from '../../base/index.js';
import { roleOf } from '../requirements.js';
import type { Requirement } from '../types.js';
import { MARK } from './ids.js';
import { ALMOST_OBLIGING, keyWordsIn, PERMITTING, proseOf } from './key-words.js';
import { endOf, idleStatements, liftIds, statedId } from './lift-ids.js';
import { lostRequirement, strayWords } from './stray-words.js';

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
  /** The other ids that stand beside a sentence, each with why that is no requirement. */
  readonly idle: ReadonlyMap<string, string>;
  readonly examples: readonly SpecExample[];
}

const MARKS = new RegExp(String.raw`\s*([*_])${MARK}\1(?=\s*$|\s+[*_](?:Not checked:|${MARK}))`, 'g');
const NOT_CHECKED = /\s*([*_])Not checked:(.*)\1$/;
const ONLY_A_LEVEL = /^\W*[A-Z]+( NOT)?\W*$/;

const markdown = new MarkdownIt({ html: true }).use(liftIds);

const keyWordsOf = (text: string) => keyWordsIn(proseOf(markdown.parseInline(text, {})[0]?.children ?? []));

/** The requirements and examples of a spec. Its mistakes name `path` and a line, and are thrown unless `found` is given. */
export function parseSpec(text: string, path: string, found?: Mistakes): Spec {
  const mistakes = found ?? new Mistakes();
  const tokens = markdown.parse(text, {});
  const requirements: Requirement[] = [];
  const lines = new Map<string, number>();
  const idle = new Map<string, string>();
  const examples: SpecExample[] = [];
  const used = new Set<Token>();
  let section = '';
  let line = 1;
  const complain = (message: string, linesDown = 0): undefined =>
    mistakes.add(fileError(path, line + linesDown, message));

  for (const [index, token] of tokens.entries()) {
    // A table cell has no line of its own.
    line = token.map ? token.map[0] + 1 : line;
    const schema = token.type === 'fence' ? /^json\s+(.+)$/.exec(token.info.trim())?.[1] : undefined;
    if (schema !== undefined) examples.push({ schema, text: token.content, line });
    const id = statedId(token);
    if (id !== undefined) {
      const blocks = blocksOf(tokens, index);
      for (const block of blocks) used.add(block);
      if (lines.has(id)) complain(`the id ${id} is already used on line ${lines.get(id)}.`);
      else lines.set(id, line);
      const read = requirementOf(id, blocks, token.type === 'tr_open');
      if (typeof read === 'string') complain(read);
      else requirements.push({ id, level: read.level, text: read.text, section, role: read.role, ...read.excuse });
    }
    const opener = tokens[index - 1]?.type;
    if (opener === 'heading_open') section = token.content;
    for (const { id = '', text } of idleStatements(token))
      idle.set(id, `line ${line} gives it no level. ${mendForLevel(text)}`);
    const isProse =
      (token.type === 'inline' || token.type === 'html_block') && !/^(heading|th)_open$/.test(opener ?? '');
    const lost = lostRequirement(token, opener, tokens);
    const complaints = lost ? [lost] : isProse && !used.has(token) ? strayWords(token, section) : [];
    for (const { message, linesDown } of complaints) complain(message, linesDown);
  }
  if (!found) mistakes.settle();
  return { path, requirements, lines, idle, examples };
}

/** The inline tokens that make up a requirement: its sentence, its sub-list, and any further paragraph that obliges. */
function blocksOf(tokens: readonly Token[], start: number): Token[] {
  const blocks: Token[] = [];
  for (
    let at = start + 1, end = endOf(tokens, start);
    at < end;
    at = statedId(tokens[at]) ? endOf(tokens, at) : at + 1
  ) {
    const token = tokens[at] as Token;
    if (token.type !== 'inline' || token.content === '') continue;
    const isListed = tokens[at - 2]?.type === 'list_item_open' || tokens[at - 1]?.type === 'td_open';
    if (isListed || keyWordsOf(token.content).length > 0) blocks.push(token);
  }
  return blocks;
}

/** A text says why it is none. */
function requirementOf(id: string, blocks: readonly Token[], isRow: boolean) {
  const parts = blocks.map(({ content }) => partsOf(content));
  const unchecked = parts.find((part) => part.unchecked !== undefined)?.unchecked;
  if (unchecked === '') return `${id} needs a reason after "Not checked:".`;
  const sentences = parts.map(({ sentence }) => sentence);
  const text = isRow ? joinedCells(sentences) : joinedItems(sentences);
  // The items of a sub-list may say what SHOULD hold of the things that a server MUST send.
  const inLead = isRow ? [] : keyWordsOf(sentences[0] ?? '');
  const [first, ...others] = inLead[0]?.level === 'MUST' ? inLead : sentences.flatMap(keyWordsOf);
  if (!first) return `${id} has no level. ${mendForLevel(text)}`;
  const other = others.find(({ level }) => level !== first.level);
  if (other) return `${id} has both ${first.word} and ${other.word}. Split it into two requirements.`;
  const role = parts.some(({ bindsClient }) => bindsClient) ? 'client' : roleOf(id);
  return { level: first.level, text, role, excuse: unchecked ? { unchecked } : {} };
}

function joinedItems([lead = '', ...items]: readonly string[]): string {
  const ended = items.map((item, at) =>
    at < items.length - 1 && !/[.,;:]( and| or)?$/.test(item) ? `${item};` : item,
  );
  return [lead, ...ended].join(' ');
}

/** A column for the level adds nothing to a sentence that has its own. */
function joinedCells(cells: readonly string[]): string {
  const sentences = cells.filter((cell) => !ONLY_A_LEVEL.test(cell));
  const kept = sentences.some((cell) => keyWordsOf(cell).length > 0) ? sentences : cells;
  return kept.reduce((text, cell) => `${text}${/[.:]$/.test(text) ? '' : ':'} ${cell}`);
}

function mendForLevel(sentence: string): string {
  const [[almost], [permission]] = [ALMOST_OBLIGING.exec(sentence) ?? [], PERMITTING.exec(sentence) ?? []];
  if (almost === 'MAY NOT') return 'RFC 2119 has no MAY NOT. To forbid, write MUST NOT.';
  if (almost) return `A key word counts only in capitals, and outside code: write ${almost.toUpperCase()}.`;
  return permission
    ? `${permission} leaves a choice, so nothing can break it.`
    : 'Write MUST, MUST NOT, SHOULD or SHOULD NOT in it.';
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

/** The rules that bind every protocol, a user's too. */
export function readCommonSpec(root = packageRoot()): Spec {
  const path = join(root, 'spec', 'common', 'spec.md');
  return parseSpec(readText(path), path);
}
