import type { Status, Verdict } from '../../result/result.js';
import { STATUS_MARKS, STATUS_WORDS, VERDICT_WORDS } from '../labels.js';
import { html, type Markup } from '../page/markup.js';

export function stamp(verdict: Verdict): Markup {
  return html`<span class="stamp ${verdict}">${VERDICT_WORDS[verdict]}</span>`;
}

export function mark(status: Status): Markup {
  return html`<span class="mark ${status}" role="img" aria-label="${STATUS_WORDS[status]}">${STATUS_MARKS[status]}</span>`;
}

/** A bar with a segment for each kind in `order`, as long as its share of `items`. */
export function shareBar<Kind extends Status | Verdict>(order: readonly Kind[], items: readonly Kind[]): Markup {
  const segments = order.map((kind) => {
    const count = items.filter((item) => item === kind).length;
    return count > 0 && html`<i class="${kind}" style="flex:${count}"></i>`;
  });
  return html`<span class="share" aria-hidden="true">${segments}</span>`;
}
