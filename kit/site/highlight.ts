import { createRequire } from 'node:module';
import { getOrAdd, reveal } from '../base/index.js';
import { html, Markup } from '../report/page/markup.js';

interface Highlighter {
  getLanguage(name: string): unknown;
  highlight(code: string, options: { language: string; ignoreIllegals: boolean }): { value: string };
}

// Not an import: the declarations of highlight.js would bring the DOM's globals into the whole project.
const highlighter: Highlighter = createRequire(import.meta.url)('highlight.js/lib/common');

function coloured(code: string, language: string): Markup {
  const text = code.replace(/[^\n\t]+/g, reveal);
  const known = highlighter.getLanguage(language) ? language : 'plaintext';
  return new Markup(highlighter.highlight(text, { language: known, ignoreIllegals: true }).value);
}

/** A block of code, coloured if the language is known. */
export function codeBlock(code: string, language = ''): Markup {
  return html`<pre><code>${coloured(code.replace(/\n$/, ''), language)}</code></pre>`;
}

/** A page repeats the same few requests and replies, and colouring is the slowest part of it. */
const inlined = new Map<string, Markup>();

export function inlineJson(text: string): Markup {
  return getOrAdd(inlined, text, () => html`<code>${coloured(text, 'json')}</code>`);
}
