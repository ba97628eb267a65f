import { createHash } from 'node:crypto';
import { type Content, html, Markup } from './markup.js';
import { THEME_SCRIPT, THEME_STYLE } from './theme.js';

export interface Page {
  readonly title: string;
  /** What the top bar holds before the theme button. */
  readonly bar: Content;
  readonly body: Content;
  readonly style: string;
  readonly script: string;
  /** A script file beside the page that holds data. */
  readonly dataUrl?: string;
}

/** In the head of every page, so that the kit can tell its own files from a user's. */
export const GENERATOR = '<meta name="generator" content="tcp-conformance">';

const MARK = html`<svg viewBox="0 0 20 20" aria-hidden="true"><rect width="20" height="20" rx="5"/><path d="M5 7.5h10l-2.5-2.5M15 12.5h-10l2.5 2.5"/></svg>`;

export function brand(text: string): Markup {
  return html`${MARK}<span>${text}</span>`;
}

/** A whole document. Its policy lets it run no script but ours and reach no network, whatever text it holds. */
export function renderPage({ title, bar, body, style, script, dataUrl }: Page): string {
  const hashes = [THEME_SCRIPT, script].map((text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`);
  const scripts = [...hashes, ...(dataUrl ? ["'self'", 'file:'] : [])].join(' ');
  const policy = `default-src 'none'; base-uri 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${scripts}`;
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    ${new Markup(GENERATOR)}
    <meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="icon" href="data:,">
    <style>${new Markup(THEME_STYLE + style)}</style>
    <script>${new Markup(THEME_SCRIPT)}</script>
    </head><body>
    <a class="skip-link" href="#kitMain">Skip to the content</a>
    <header class="bar"><div>${bar}<button id="kitTheme" type="button" aria-label="Switch between light and dark">
    <svg viewBox="0 0 20 20" aria-hidden="true"><circle cx="10" cy="10" r="7"/><path d="M10 3a7 7 0 0 1 0 14z"/></svg>
    </button></div></header>
    ${body}
    ${dataUrl !== undefined && html`<script src="${dataUrl}"></script>`}<script>${new Markup(script)}</script>
    </body></html>
  `.source;
}
