import type { Protocol } from '../checks/types.js';
import { type Content, html, type Markup } from '../report/page/markup.js';
import { definitions, table } from '../report/page/parts.js';
import { Machine } from '../spec/machine.js';
import type { Wire } from '../wire/types.js';
import type { DetailedCheck } from './check-details.js';
import { checkedBy, checksSection } from './checks.js';
import { conversationsSection, setupSection } from './conversations.js';
import { describeCodec, frameDiagrams, type WireIn } from './frame.js';
import type { SitePage } from './layout.js';
import { COMMON_ID, type Links, pagePath } from './links.js';
import { createMarkdown } from './markdown.js';
import { messagesSection } from './messages.js';
import { describeOrder, operationsSection } from './operations.js';
import { Outline } from './outline.js';
import type { DryProtocol } from './play/opening.js';
import { renderSection, type SpecContext, sectionsOf, statedIds } from './spec-text.js';
import { statesSection } from './states.js';

/** All that the site shows of one protocol. */
export interface SiteProtocol {
  readonly protocol: Protocol;
  /** The text of its spec.md. */
  readonly spec: string;
  /** Undefined if it cannot be made without an option. */
  readonly wire: Wire | undefined;
  readonly wireIn: WireIn;
  readonly dry: DryProtocol;
  readonly checks: readonly DetailedCheck[];
}

const ABOUT_FRAMES = /\b(fram(e|es|ing)|wire)\b/i;

/** The figures that the index compares. */
export function factsOf({ protocol: { manifest, requirements }, wire, checks }: SiteProtocol): [string, string][] {
  const levels = [...requirements.values()].map(({ level }) => level);
  const musts = levels.filter((level) => level === 'MUST').length;
  return [
    ['Port', String(manifest.port ?? 'any')],
    ['Encoding', wire ? [...new Set([wire.client, wire.server].map(describeCodec))].join(', ') : 'set by options'],
    ['Replies', describeOrder(manifest)],
    ['Requirements', `${musts}\u00a0MUST, ${levels.length - musts}\u00a0SHOULD`],
    ['Checks', String(checks.length)],
  ];
}

function ownText(source: SiteProtocol, context: SpecContext): Content {
  const sections = sectionsOf(context.markdown.parse(source.spec));
  const framing = sections.find(({ level, title }) => level > 1 && ABOUT_FRAMES.test(title));
  const titled = sections[0]?.level === 1;
  const diagrams = source.wire && frameDiagrams(source.wire);
  const facts = html`<div class="card glance">${definitions(factsOf(source))}</div>`;
  return [
    !titled && [html`<h1>${source.protocol.manifest.title}</h1>`, facts],
    sections.map((section, index) => [
      renderSection(section, context, { opening: section === framing && diagrams }),
      titled && index === 0 && facts,
    ]),
    !framing && diagrams && [context.outline.section('Frames'), diagrams],
  ];
}

/** The common rules, cut down to those that bind this protocol, so that its page stands alone. */
function commonRules({ manifest, requirements }: Protocol, common: string, context: SpecContext): Markup {
  const heading = context.outline.section('Common rules');
  const sections = sectionsOf(context.markdown.parse(common)).filter((section) => {
    const ids = statedIds(section);
    return section.level > 1 && (ids.length === 0 || ids.some((id) => requirements.has(id)));
  });
  const page = `../${pagePath(COMMON_ID)}`;
  const waived = Object.entries(manifest.waive ?? {}).map(([id, reason]) => [
    html`<a class="id" href="${page}#${id}"><code>${id}</code></a>`,
    context.markdown.inline(reason),
  ]);
  return html`${heading}<p>Of the <a href="${page}">rules that all protocols share</a>, these bind this one.</p>
    ${sections.map((section) => renderSection(section, context, { deeper: 1 }))}
    ${waived.length > 0 && [html`<h3>Waived</h3>`, table(['Does not apply', 'Why'], waived)]}`;
}

export function protocolPage(source: SiteProtocol, common: string, links: Links): SitePage {
  const { protocol, wireIn, dry, checks } = source;
  const machine = Machine.of(protocol.manifest);
  const outline = new Outline();
  const context: SpecContext = {
    outline,
    markdown: createMarkdown(links, Object.keys(protocol.schemas.documents), protocol.requirements),
    requirements: protocol.requirements,
    footer: (requirement) => checkedBy(requirement, checks),
  };
  const body = [
    ownText(source, context),
    commonRules(protocol, common, context),
    operationsSection(protocol.manifest, context),
    machine && statesSection(machine, wireIn, context),
    setupSection(dry, outline),
    messagesSection(dry, wireIn, context),
    conversationsSection(dry, outline),
    checksSection(dry, checks, outline),
  ];
  return { id: protocol.id, title: protocol.manifest.title, outline, body };
}
