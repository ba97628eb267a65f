import { type Content, html } from '../report/page/markup.js';
import { brand, renderPage } from '../report/page/page.js';
import { pagePath } from './links.js';
import type { Outline } from './outline.js';
import { SITE_SCRIPT } from './script.js';
import { SITE_STYLE } from './style.js';

export const SEARCH_FILE = 'search.js';

export interface SitePage {
  /** Undefined for the index. */
  readonly id?: string;
  readonly title: string;
  readonly outline: Outline;
  readonly body: Content;
}

function contents(page: SitePage, pages: readonly SitePage[]): Content {
  const headings = page.outline.headings.filter(({ level }) => level === 2 || level === 3);
  const others = pages.map(
    ({ id, title }) =>
      id && html`<li><a href="../${pagePath(id)}"${id === page.id && html` aria-current="page"`}>${title}</a></li>`,
  );
  return html`<nav class="contents" aria-label="Contents"><details open><summary>Contents</summary>
    <ol>${headings.map(({ level, id, title }) => html`<li class="depth-${level}"><a href="#${id}">${title}</a></li>`)}</ol>
    <b>Specs</b><ul>${others}</ul></details></nav>`;
}

/** A page with the bar, the search and the contents around it. */
export function renderSitePage(page: SitePage, pages: readonly SitePage[]): string {
  const up = page.id === undefined ? '' : '../';
  return renderPage({
    title: page.title,
    bar: html`<a class="brand" href="${up}index.html" aria-label="All protocol specs">${brand('Protocol specs')}</a>
      <div class="finder needs-script" role="search" data-up="${up}" data-page="${page.id}">
      <input id="kitSearch" type="search" placeholder="Search ( / )" aria-label="Search the specs" autocomplete="off">
      <div id="kitResults" class="card" aria-live="polite" hidden></div></div>`,
    body: html`<div class="${page.id === undefined ? 'wide' : 'columns'}">${page.id !== undefined && contents(page, pages)}
      <main id="kitMain">${page.body}</main></div>`,
    style: SITE_STYLE,
    script: SITE_SCRIPT,
    dataUrl: up + SEARCH_FILE,
  });
}
