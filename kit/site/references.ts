import type { WrongStateRule } from '../../generated/kit/manifest.js';
import { anchor, type Content, html, joined, type Markup } from '../report/page/markup.js';
import { code } from '../report/page/parts.js';
import { describePattern } from '../spec/pattern/index.js';
import { inlineJson } from './highlight.js';
import { idOf } from './outline.js';

export const lines = (items: readonly Content[]): Content => joined(items.filter(Boolean), html`<br>`);

export function stateLinks(states: readonly string[]): Content {
  return joined(
    states.map((state) => html`<a href="#${idOf('state', state)}">${code(state)}</a>`),
    ', ',
  );
}

/** What a rule for bad input, or for a wrong state, lets a server do. */
export function allowedAnswers(rule: Omit<WrongStateRule, 'in'>, separator: Content = ' or '): Content {
  const { replies, mayIgnore, mayClose, free } = rule;
  const answers = [...(replies?.map(patternCode) ?? ['an error']), mayIgnore && 'no answer', mayClose && 'a close'];
  return free ? 'anything' : joined(answers.filter(Boolean), separator);
}

export function requirementLinks(ids: readonly (string | undefined)[]): Content {
  const links = ids.flatMap((id) => (id ? [html`<a class="id" href="#${anchor(id)}"><code>${id}</code></a>`] : []));
  return joined(links, ' ');
}

export function messageLink(name: string): Markup {
  return html`<a href="#${idOf('message', name)}"><code>${name}</code></a>`;
}

function matcherCode(matcher: string): Markup {
  const [, schema] = /^<valid ([^<>#]+)>$/.exec(matcher) ?? [];
  const text = schema === undefined ? matcher : html`&lt;valid <a href="#${idOf('message', schema)}">${schema}</a>&gt;`;
  return html`<code class="matcher">${text}</code>`;
}

/** A pattern as JSON, with each matcher in angle brackets and set apart. */
export function patternCode(pattern: unknown): Markup {
  // Strings are matched too, so that a bracket inside one opens no matcher.
  const pieces =
    describePattern(pattern).match(/(?:"(?:[^"\\]|\\.)*"|[^<])+|<(?:"(?:[^"\\]|\\.)*"|<[^<>]*>|[^>])*>?/g) ?? [];
  return html`${pieces.map((piece) => (piece.startsWith('<') ? matcherCode(piece) : inlineJson(piece)))}`;
}
