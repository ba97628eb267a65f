import type { Cause } from '../../result/causes.js';
import { brokenSentence, describeReach } from '../finding.js';
import { runLabel } from '../labels.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { levelBadge, sentence } from '../page/parts.js';
import { checkLine, findingDetails } from './check.js';
import { mark } from './status.js';
import { causeAnchor, type RunView } from './view.js';

const mostEvents = ({ crowded }: RunView): number => (crowded ? 8 : 200);

/** A link to each cause that the baseline does not excuse. */
export function toFixList(view: RunView): Content {
  const items = view.causes
    .filter(({ status }) => status !== 'known')
    .map(
      (cause) => html`<li><a class="${cause.status}" href="#${causeAnchor(view, cause)}">${mark(cause.status)}
        <code>${cause.requirements[0]}</code><span class="says">${cause.summary}</span><small>${describeReach(cause)}</small></a></li>`,
    );
  return (
    items.length > 0 &&
    html`<nav class="to-fix" aria-label="To fix"><b>To fix, in this order</b><ol>${items}</ol></nav>`
  );
}

function causeCard(cause: Cause, view: RunView): Markup {
  const [check] = cause.findings;
  return html`<article class="finding card ${cause.status}" id="${causeAnchor(view, cause)}" data-status="${cause.status}">
    <header>${!view.isAlone && html`<b class="whose">${runLabel(view.run)}</b>`}
    <span class="name"><code>${cause.requirements[0]}</code> ${levelBadge(check.level)}</span>
    <span class="says">${sentence(brokenSentence(check, view.run))}</span></header>
    ${checkLine(check, check.failure?.crashed ? 'the target crashed' : undefined)}
    ${findingDetails(cause, mostEvents(view))}</article>`;
}

/** Each cause once, by its smallest input. */
export function causeSection(view: RunView, heading: Markup): Content {
  const cards = view.causes.map((cause) => causeCard(cause, view));
  return cards.length > 0 && html`<section class="group"><${heading}>Failures by cause</${heading}>${cards}</section>`;
}
