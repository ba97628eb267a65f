import { count, hexPairs } from '../../base/index.js';
import { fromHex } from '../../spec/messages.js';
import type { Level } from '../../spec/types.js';
import type { Side } from '../../wire/types.js';
import { sentenceParts } from '../sentence.js';
import { type Content, html, type Markup } from './markup.js';

export const code = (name: string): Markup => html`<code>${name}</code>`;

export function levelBadge(level: Level): Markup {
  return html`<span class="level ${level.toLowerCase()}">${level}</span>`;
}

export function sentence(markdown: string): Content {
  return sentenceParts(markdown).map((part) => (part.code ? html`<code>${part.text}</code>` : part.text));
}

/** A table that scrolls sideways by itself on a narrow screen. */
export function table(header: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  return html`<div class="scroll"><table>
    <thead><tr>${header.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}

export function definitions(entries: readonly (readonly [term: string, value: Content])[]): Markup {
  return html`<dl class="meta">${entries.map(([term, value]) => html`<div><dt>${term}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export interface SequenceStep {
  /** `message` is a solid arrow, `signal` a dashed one, and `aside` a remark between the two lines. */
  readonly kind: 'message' | 'signal' | 'aside';
  readonly from: Side;
  readonly body: Content;
  /** Small print, such as the connection or the time. */
  readonly caption?: Content;
}

/** A sequence diagram of a client and a server, as a list that a screen reader can follow. */
export function sequence(steps: readonly SequenceStep[]): Markup {
  const items = steps.map(
    ({ kind, from, body, caption }) => html`<li class="${kind} from-${from}">
      ${kind !== 'aside' && html`<span class="unseen">${from}:</span>`}
      ${caption !== undefined && html`<small>${caption}</small>`}<div>${body}</div></li>`,
  );
  return html`<div class="sequence"><div class="actors" aria-hidden="true"><b>Client</b><b>Server</b></div>
    <ol>${items}</ol></div>`;
}

const PER_LINE = 16;
const MOST_BYTES = 1024;

/** Offsets, hex and ASCII, as `hexdump -C` shows them. `length` is the size of the whole, of which `hex` is the start. */
export function hexDump(hex: string, length: number): string {
  const bytes = fromHex(hex).subarray(0, MOST_BYTES);
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += PER_LINE) {
    const row = bytes.subarray(offset, offset + PER_LINE);
    const ascii = row.toString('latin1').replace(/[^ -~]/g, '.');
    lines.push(`${offset.toString(16).padStart(4, '0')}  ${hexPairs(row).padEnd(PER_LINE * 3 - 1)}  ${ascii}`);
  }
  if (length > bytes.length) lines.push(`and ${count(length - bytes.length, 'more byte')}`);
  return lines.join('\n');
}
