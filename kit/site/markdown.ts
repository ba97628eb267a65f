import MarkdownIt, { type Token } from 'markdown-it';
import { type Content, html, Markup } from '../report/page/markup.js';
import { liftIds } from '../spec/markdown/lift-ids.js';
import { codeBlock } from './highlight.js';
import type { Links } from './links.js';
import { idOf } from './outline.js';

/** Markdown for one page. Raw HTML in it stays text. */
export interface Markdown {
  parse(source: string): Token[];
  render(tokens: Token[]): Markup;
  inline(source: string): Markup;
  /** A token that renders as this markup. */
  embed(content: Content): Token;
}

export function textOf(tokens: readonly Token[]): string {
  const texts = tokens.map(({ type, content, children }) => {
    if (children) return `${textOf(children)} `;
    return type === 'text' || type === 'code_inline' ? content : type.endsWith('break') ? ' ' : '';
  });
  return texts.join('').trim();
}

/** An example's caption may link to one of the `messages`, and an id in brackets to one of the `requirements`. */
export function createMarkdown(
  links: Links,
  messages: readonly string[],
  requirements: ReadonlyMap<string, unknown> = new Map(),
): Markdown {
  const parser = new MarkdownIt({ html: false }).use(liftIds);
  const { rules } = parser.renderer;

  rules.fence = (tokens, index) => {
    const { info = '', content = '' } = tokens[index] ?? {};
    const [, language, name = ''] = /^(\S*)\s*(.*)$/.exec(info.trim()) ?? [];
    const block = codeBlock(content, language);
    if (!messages.includes(name)) return block.source;
    return html`<figure class="example"><figcaption><a href="#${idOf('message', name)}">${name}</a></figcaption>${block}</figure>`
      .source;
  };
  rules.text = (tokens, index) => {
    const text = parser.utils.escapeHtml(tokens[index]?.content ?? '');
    const isInLink = tokens.slice(0, index).findLast(({ type }) => type.startsWith('link_'))?.type === 'link_open';
    return text.replace(/(?<=\[)[A-Z0-9.-]+(?=\])/g, (id) =>
      requirements.has(id) && !isInLink ? `<a href="#${id}">${id}</a>` : id,
    );
  };
  rules.link_open = (tokens, index) => {
    const href = links.href(String(tokens[index]?.attrGet('href') ?? ''));
    return href === undefined ? '<a>' : html`<a href="${href}">`.source;
  };
  rules.image = (tokens, index) => {
    const address = String(tokens[index]?.attrGet('src') ?? '');
    const text = textOf(tokens[index]?.children ?? []);
    const [data, href] = [links.image(address), links.href(address)];
    if (data !== undefined) return html`<img src="${data}" alt="${text}">`.source;
    return (href === undefined ? html`${text}` : html`<a href="${href}">${text || address}</a>`).source;
  };
  rules.table_open = () => '<div class="scroll"><table>';
  rules.table_close = () => '</table></div>';

  return {
    parse: (source) => parser.parse(source, {}),
    render: (tokens) => new Markup(parser.renderer.render(tokens, parser.options, {})),
    inline: (source) => new Markup(parser.renderInline(source)),
    embed(content) {
      const token = new new parser.core.State('', parser, {}).Token('html_block', '', 0);
      token.content = html`${content}`.source;
      return token;
    },
  };
}
