import { type Content, html, joined } from '../report/page/markup.js';
import { table } from '../report/page/parts.js';
import type { Manifest, Requirement } from '../spec/types.js';
import type { SitePage } from './layout.js';
import { COMMON_ID, type Links, pagePath } from './links.js';
import { createMarkdown } from './markdown.js';
import { Outline } from './outline.js';
import { factsOf, type SiteProtocol } from './protocol-page.js';
import { renderSection, type SpecContext, sectionsOf } from './spec-text.js';

function describeFraming({ wire = {} }: Manifest): string {
  const types = [wire.client, wire.server].map((side) => (side?.framing ?? wire.framing)?.type ?? 'its own');
  return [...new Set(types)].join(' in, ') + (types[0] === types[1] ? '' : ' out');
}

/** The protocols side by side. */
export function indexPage(sources: readonly SiteProtocol[]): SitePage {
  const facts = sources.map(factsOf);
  const rows = sources.map(({ protocol: { id, manifest } }, index) => [
    html`<a href="${pagePath(id)}"><b>${manifest.title}</b></a><br><small>${manifest.summary}</small>`,
    ...[['Framing', describeFraming(manifest)], ...(facts[index] ?? [])].map(
      ([label, value]) => html`<span data-label="${label}">${value}</span>`,
    ),
  ]);
  const header = ['Protocol', 'Framing', ...(facts[0] ?? []).map(([label]) => label)];
  const body = html`<h1>Protocol specs</h1>
    <p class="lead">Each page holds all that an implementation needs: the frames, the messages, each requirement and the
    checks that test it. The <a href="${pagePath(COMMON_ID)}">common rules</a> bind every protocol.</p>
    <div class="comparison">${table(header, rows)}</div>
    <p>To test a server, run <code>npx conformance --target HOST:PORT</code>.</p>`;
  return { title: 'Protocol specs', outline: new Outline(), body };
}

/** The common rules in full, each linked to the protocols that it binds. */
export function commonPage(
  text: string,
  requirements: readonly Requirement[],
  sources: readonly SiteProtocol[],
  links: Links,
): SitePage {
  function footer({ id }: Requirement): Content {
    const bound = sources
      .filter(({ protocol }) => protocol.requirements.has(id))
      .map(({ protocol }) => html`<a href="../${pagePath(protocol.id)}#${id}">${protocol.manifest.title}</a>`);
    return html`<footer>Binds ${bound.length > 0 ? joined(bound, ', ') : 'none of these protocols'}</footer>`;
  }
  const context: SpecContext = {
    outline: new Outline(),
    markdown: createMarkdown(links, []),
    requirements: new Map(requirements.map((requirement) => [requirement.id, requirement])),
    footer,
  };
  const body = sectionsOf(context.markdown.parse(text)).map((section) => renderSection(section, context));
  return { id: COMMON_ID, title: 'Common rules', outline: context.outline, body };
}
