import type { Token } from 'markdown-it';
import { type Content, html, type Markup } from '../report/page/markup.js';
import { levelBadge } from '../report/page/parts.js';
import { plainSentence } from '../report/sentence.js';
import { endOf, statedId } from '../spec/markdown/lift-ids.js';
import type { Requirement } from '../spec/types.js';
import { type Markdown, textOf } from './markdown.js';
import type { Outline } from './outline.js';

/** A heading and all up to the next one. What stands before the first heading has level 0. */
export interface SpecSection {
  readonly level: number;
  readonly title: string;
  readonly heading: readonly Token[];
  readonly body: readonly Token[];
}

export interface SpecContext {
  readonly markdown: Markdown;
  readonly outline: Outline;
  /** The requirements to show. A list item that states any other is left out. */
  readonly requirements: ReadonlyMap<string, Requirement>;
  /** What follows a requirement's sentence. */
  footer(requirement: Requirement): Content;
}

export function sectionsOf(tokens: readonly Token[]): SpecSection[] {
  const starts = tokens.flatMap(({ type, level }, index) => (type === 'heading_open' && level === 0 ? [index] : []));
  const headed = starts.map((start, index) => {
    const heading = tokens.slice(start, start + 3);
    const body = tokens.slice(start + 3, starts[index + 1]);
    return { level: Number(heading[0]?.tag.slice(1)), title: textOf(heading), heading, body };
  });
  const lead = tokens.slice(0, starts[0]);
  return lead.length > 0 ? [{ level: 0, title: '', heading: [], body: lead }, ...headed] : headed;
}

export function statedIds({ body }: SpecSection): string[] {
  return body.flatMap((token) => statedId(token) ?? []);
}

function dress(item: readonly Token[], requirement: Requirement, context: SpecContext): Token[] {
  const { id, level, text } = requirement;
  const inner = item.slice(1, -1);
  const { embed } = context.markdown;
  context.outline.entries.push({ kind: 'requirement', id, title: id, text: plainSentence(text) });
  const label = html`<a href="#${id}"><code>${id}</code></a> ${levelBadge(level)}`;
  if (item[0]?.type === 'tr_open') {
    const cells = inner.flatMap((token) => (token.meta?.heldId ? [embed(html`${label} `), token] : token));
    return [
      embed(html`<tr id="${id}">`),
      ...cells.toSpliced(-1, 0, embed(context.footer(requirement))),
      ...item.slice(-1),
    ];
  }
  const [paragraph, , paragraphEnd] = inner;
  for (const token of [paragraph, paragraphEnd]) if (token) token.hidden = false;
  const head = html`<li class="rule ${level.toLowerCase()}" id="${id}"><header>${label}</header>`;
  return [embed(head), ...withRequirements(inner, context), embed(html`${context.footer(requirement)}</li>`)];
}

function withRequirements(tokens: readonly Token[], context: SpecContext): Token[] {
  const result: Token[] = [];
  let resume = 0;
  tokens.forEach((token, index) => {
    if (index < resume) return;
    const id = statedId(token);
    if (id === undefined) {
      result.push(token);
      return;
    }
    resume = endOf(tokens, index);
    const requirement = context.requirements.get(id);
    if (requirement) result.push(...dress(tokens.slice(index, resume), requirement, context));
  });
  return result;
}

interface Placement {
  /** How many levels to lower the heading by. */
  readonly deeper?: number;
  /** Stands between the heading and the text. */
  readonly opening?: Content;
}

export function renderSection(section: SpecSection, context: SpecContext, placement: Placement = {}): Markup {
  const { deeper = 0, opening } = placement;
  const { markdown, outline } = context;
  const [open, , close] = section.heading;
  if (open && close) {
    const level = Math.min(section.level + deeper, 6);
    const id = outline.slug(section.title);
    open.tag = close.tag = `h${level}`;
    open.attrSet('id', id);
    outline.headings.push({ level, id, title: section.title });
    const prose = section.body.filter((_, index) => statedId(section.body[index - 2]) === undefined);
    outline.entries.push({ kind: 'section', id, title: section.title, text: textOf(prose) });
  }
  return markdown.render([...section.heading, markdown.embed(opening), ...withRequirements(section.body, context)]);
}
