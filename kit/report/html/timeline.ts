import { visible } from '../../base/index.js';
import type { TimedOperation } from '../../session/trace.js';
import { html, type Markup } from '../page/markup.js';
import { timelineOf } from '../timeline.js';

/** A bar for each operation, from its request to its answer. */
export function timeline(history: readonly TimedOperation[]): Markup {
  const { bars, moments, leftOut } = timelineOf(history);
  const items = bars.map(({ connection, from, to, startMs, endMs, input, output }) => {
    const time = `connection ${connection}, from ${startMs} to ${endMs} ms`;
    return html`<li><b aria-hidden="true">${connection}</b>
      <svg class="lane" role="img" aria-label="${time}" viewBox="0 0 ${moments} 1" preserveAspectRatio="none"><title>${time}</title>
        <rect x="${from + 0.4}" width="${to - from + 0.2}" height="1"/></svg>
      <span><code>${visible(input)}</code> got <code>${visible(output)}</code></span></li>`;
  });
  return html`${leftOut > 0 && html`<p class="soft">${leftOut} earlier operations are not drawn.</p>`}<ol class="timeline">${items}</ol>`;
}
