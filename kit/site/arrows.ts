// Sequence diagrams whose messages can be read as values or as bytes.
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { hexDump, type SequenceStep, sequence } from '../report/page/parts.js';
import type { Side } from '../wire/types.js';

/** A message as it travels. */
export interface Carried {
  readonly bytes: Buffer;
  readonly value?: unknown;
  /** Says how far the bytes are an example, or why they are unusual. */
  readonly note?: Content;
  /** A mode switch has put it in another format than the usual one. */
  readonly isSwitched?: boolean;
}

export interface Arrow extends Pick<SequenceStep, 'kind' | 'from' | 'body'> {
  readonly remarks?: readonly Content[];
  readonly carried?: Carried | undefined;
  /** It only prepares the connection, so it is shown with the bytes alone. */
  readonly isOpening?: boolean;
}

export const message = (from: Side, body: Content, ...remarks: Content[]): Arrow => ({
  kind: 'message',
  from,
  body,
  remarks,
});
export const signal = (from: Side, body: Content): Arrow => ({ kind: 'signal', from, body });
export const aside = (body: Content): Arrow => ({ kind: 'aside', from: 'client', body });

export const remarked = (arrow: Arrow, ...remarks: Content[]): Arrow => ({
  ...arrow,
  remarks: [...remarks, ...(arrow.remarks ?? [])],
});

export const CLOSES = {
  fin: 'closes',
  half: 'stops sending',
  reset: 'resets the connection',
  abrupt: 'closes without reading',
};

function dump({ bytes, note }: Carried, mostBytes: number): Markup {
  const text = hexDump(bytes.toString('hex', 0, mostBytes), bytes.length);
  return html`<div class="bytes">${note && html`<small>${note}</small>`}<pre><code>${text}</code></pre></div>`;
}

function stepOf({ kind, from, body, remarks = [], carried, isOpening }: Arrow, mostBytes: number): SequenceStep {
  const said = remarks.filter(Boolean);
  return {
    kind,
    from,
    body: [isOpening ? html`<span class="opening">${body}</span>` : body, carried && dump(carried, mostBytes)],
    caption: said.length > 0 ? joined(said, ' · ') : undefined,
  };
}

/** Each message as a value, with its bytes below it. */
export function diagramWithBytes(arrows: readonly Arrow[], mostBytes = Infinity): Markup {
  return sequence(arrows.map((arrow) => stepOf(arrow, mostBytes)));
}

/** The values, and a switch that adds the bytes. It needs no script. */
export function diagram(arrows: readonly Arrow[], mostBytes?: number): Markup {
  const choice = html`<p>Messages are shown as decoded values. <label><input type="checkbox"> Show the bytes</label></p>`;
  return html`<div class="either">${arrows.some(({ carried }) => carried) && choice}${diagramWithBytes(arrows, mostBytes)}</div>`;
}
