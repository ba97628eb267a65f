import type MarkdownIt from 'markdown-it';
import type { StateCore, Token } from 'markdown-it';
import { getOrAdd } from '../../base/index.js';
import { afterIds, beforeIds, familyOf, ID, PLAIN_BOLD, type Statement, statementOf } from './ids.js';
import { ALMOST_OBLIGING, keyWordsIn, PERMITTING, proseOf } from './key-words.js';

/**
 * A plugin for markdown-it. Each requirement becomes a list item of its own, unless it is a table's row, and its id is
 * taken out of its text. `statedId` then gives it.
 */
export function liftIds(markdown: InstanceType<typeof MarkdownIt>): void {
  markdown.core.ruler.before('inline', 'requirement_ids', (state) => {
    if (!state.inlineMode) new Lifting(state).run();
  });
}

/** The id of the requirement that a token opens, if it is such a list item or row. */
export function statedId(token: Token | undefined): string | undefined {
  const id = token?.meta?.id;
  return typeof id === 'string' ? id : undefined;
}

/** The statements in an inline token that have an id and oblige nobody. */
export const idleStatements = (token: Token): Statement[] => (token.meta?.idle as Statement[] | undefined) ?? [];

/** The index after the token that closes this one. */
export function endOf(tokens: readonly Token[], start: number): number {
  let [end, depth] = [start, 0];
  do depth += tokens[end++]?.nesting ?? -depth;
  while (depth > 0);
  return end;
}

const ONLY_AN_ID = new RegExp(String.raw`^[*_\`[\\]*(${ID})[*_\`\]\\:]*$`);

class Lifting {
  readonly #tokens: Token[];
  /** The ids that whole paragraphs state. Such an id in the middle of another is a reference. */
  #stated: (string | undefined)[] = [];

  readonly #inlines = new Map<string, Token[]>();

  constructor(private readonly state: StateCore) {
    this.#tokens = state.tokens;
  }

  run(): void {
    const starts = (type: string): number[] => this.#tokens.flatMap((token, at) => (token.type === type ? at : []));
    for (const at of starts('paragraph_open')) this.#takeIdFromList(at);
    this.#stated = starts('paragraph_open').map((at) => {
      const whole = this.#statementOf(this.#textAt(at));
      return this.#obliges(whole.text) ? whole.id : undefined;
    });
    for (const at of starts('tr_open')) this.#liftRow(at);
    this.#stated.push(...this.#tokens.map(statedId));
    for (const at of starts('paragraph_open').reverse()) this.#liftParagraph(at);
  }

  #inline(text: string): Token[] {
    return getOrAdd(this.#inlines, text, () => this.state.md.parseInline(text, this.state.env)[0]?.children ?? []);
  }

  #statementOf(source: string): Statement {
    return statementOf(source, (text) => this.#inline(text).some(({ type }) => type === 'link_open'));
  }

  #obliges(text: string): boolean {
    return keyWordsIn(proseOf(this.#inline(text))).length > 0 || text.includes('Not checked:');
  }

  /** It has an id of its own and a key word that does not count, such as a small "must". */
  #meansToOblige({ id, text }: Statement): boolean {
    const stated = this.#stated.filter((each) => each !== undefined);
    const isNew =
      !stated.includes(id ?? '') && (stated.length === 0 || stated.some((each) => familyOf(each) === familyOf(id)));
    return isNew && ALMOST_OBLIGING.test(text);
  }

  #textAt(paragraph: number): string {
    return this.#tokens[paragraph + 1]?.content ?? '';
  }

  /** The list that a paragraph introduces. */
  #listAfter(paragraph: number): Token[] {
    const isList = this.#tokens[paragraph + 3]?.type.endsWith('list_open');
    const isItem = this.#tokens[paragraph - 1]?.type === 'list_item_open';
    const leadsIn = isItem || /:\s*\S*$/.test(this.#textAt(paragraph));
    return isList && leadsIn ? this.#tokens.slice(paragraph + 3, endOf(this.#tokens, paragraph + 3)) : [];
  }

  /** A sentence that runs on through a list may have its id at the end of the last item. */
  #takeIdFromList(paragraph: number): void {
    const [lead, last] = [this.#tokens[paragraph + 1], this.#listAfter(paragraph).findLast(({ content }) => content)];
    if (!lead || !last || this.#statementOf(lead.content).id || !this.#obliges(lead.content)) return;
    const { id, text } = this.#statementOf(last.content);
    if (id && !this.#obliges(text)) [lead.content, last.content] = [`[${id}] ${lead.content}`, text];
  }

  #liftRow(row: number): void {
    const cells = this.#tokens.slice(row, endOf(this.#tokens, row)).filter(({ type }) => type === 'inline');
    const own = cells.find(({ content }) => ONLY_AN_ID.test(content));
    const cell = own ?? cells.find(({ content }) => this.#statementOf(content).id);
    if (!cell) return;
    const source = cells.map(({ content }) => content).join(' ');
    const { id, text } = own ? { id: ONLY_AN_ID.exec(own.content)?.[1], text: '' } : this.#statementOf(cell.content);
    if (!this.#obliges(source) && !this.#meansToOblige({ id, text: source, source }))
      cell.meta = { idle: [{ id, text: source, source }] };
    else [(this.#tokens[row] as Token).meta, cell.meta, cell.content] = [{ id }, { heldId: true }, text];
  }

  /** A paragraph's text, cut where one requirement ends and something else begins. */
  #statementsIn(source: string): Statement[] {
    const whole = this.#statementOf(source);
    const statements: Statement[] = [];
    const hasKeyWord = (text: string): boolean => this.#obliges(text) || PERMITTING.test(text);
    const isOwn = ({ id, text }: Statement): boolean =>
      id !== undefined &&
      !statements.some((earlier) => earlier.id === id) &&
      (id === whole.id || !this.#stated.includes(id)) &&
      (whole.id === undefined || familyOf(id) === familyOf(whole.id)) &&
      hasKeyWord(text);
    const beginnings = beforeIds(source);
    const areIdsFirst = whole.beginsWithId || (beginnings.length > 0 && !hasKeyWord(source.slice(0, beginnings[0])));
    let start = 0;
    for (const end of areIdsFirst ? beginnings : afterIds(source)) {
      const [before, after] = [source.slice(start, end).trim().replace(/[,;]$/, ''), source.slice(end)].map((each) =>
        this.#statementOf(each),
      );
      if (!before || !after) continue;
      // In the middle of a sentence, an id ends a requirement only if another follows.
      const endsSentence = /\.(\s+[*_]\S+)*$/.test(before.text) && /^[^a-z[]/.test(after.source);
      const isBreak = areIdsFirst ? isOwn(after) : isOwn(before) && (endsSentence || hasKeyWord(after.text));
      if (!isBreak) continue;
      statements.push(before);
      start = end;
    }
    return [...statements, this.#statementOf(source.slice(start))];
  }

  #liftParagraph(at: number): void {
    const [item, opening, inline] = [at - 1, at, at + 1].map((index) => this.#tokens[index]);
    if (!opening || !inline) return;
    const isItem = item?.type === 'list_item_open';
    const list = this.#listAfter(at);
    const statements = this.#statementsIn(inline.content);
    const listObliges = list.some((token, index) => !statedId(list[index - 2]) && this.#obliges(token.content));
    const isRequirement = (statement: Statement): boolean => {
      const { id, text, source } = statement;
      if (id === undefined) return false;
      if (this.#obliges(text) || (listObliges && statement === statements.at(-1))) return true;
      // It has no level, and the parser says so.
      return (isItem && PLAIN_BOLD.test(source) && !PERMITTING.test(text)) || this.#meansToOblige(statement);
    };
    const idle = { idle: statements.filter((each) => each.id !== undefined && !isRequirement(each)) };
    inline.meta = idle;
    const [first, second] = statements;
    if (!first || !statements.some(isRequirement)) return;
    if (item && isItem && !second) {
      [item.meta, inline.content] = [{ id: first.id }, first.text];
      return;
    }

    const keepsList = isRequirement(statements.at(-1) as Statement) && list.length > 0;
    const replacement = statements.flatMap((statement, index) => {
      const above = inline.content.slice(0, inline.content.indexOf(statement.source));
      const line = (opening.map?.[0] ?? 0) + above.split('\n').length - 1;
      const map: [number, number] = [line, line + 1];
      const text = Object.assign(this.#token('inline', '', 0), { map, children: [], meta: idle });
      text.content = isRequirement(statement) ? statement.text : statement.source;
      const paragraph = this.#wrapped('paragraph', 'p', [text]);
      if (!isRequirement(statement)) return paragraph;
      const own = this.#wrapped('list_item', 'li', [...paragraph, ...(index === statements.length - 1 ? list : [])]);
      Object.assign(own[0] as Token, { map, meta: { id: statement.id } });
      return this.#wrapped('bullet_list', 'ul', own);
    });
    this.#tokens.splice(at, 3 + (keepsList ? list.length : 0), ...replacement);
  }

  #token(type: string, tag: string, nesting: Token['nesting']): Token {
    return Object.assign(new this.state.Token(type, tag, nesting), { block: true });
  }

  #wrapped(type: string, tag: string, inner: readonly Token[]): Token[] {
    return [this.#token(`${type}_open`, tag, 1), ...inner, this.#token(`${type}_close`, tag, -1)];
  }
}
