import { count, hexPairs } from '../base/index.js';
import { type Content, html, type Markup } from '../report/page/markup.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import { layoutOf } from '../wire/layout/format.js';
import { CHARSET_NAMES } from '../wire/text.js';
import type { Format, FramePart, Wire } from '../wire/types.js';
import { layoutDiagram } from './layout-diagram.js';

/** The wire of a state, or with none the usual one. Undefined if it cannot be made without an option. */
export type WireIn = (state?: string) => Wire | undefined;

export function describeCodec({ codec }: Format): string {
  return (capabilitiesOf(codec).title ?? codec.name) + (codec.charset ? ` in ${CHARSET_NAMES[codec.charset]}` : '');
}

function box({ name, bytes, note }: FramePart, kind: string): Markup {
  const size = bytes === undefined ? 'size varies' : count(bytes, 'byte');
  return html`<li class="${kind}"><div><b>${name}</b><span>${size}</span></div>${note && html`<small>${note}</small>`}</li>`;
}

function boxes(format: Format): Markup {
  const { preamble, layout } = format.framing;
  const fields = layoutOf(format.codec);
  if (fields && !fields.isFramed) return layoutDiagram(fields, []);
  const hex = preamble && hexPairs(preamble).toUpperCase();
  const once = preamble && box({ name: 'stream header', bytes: preamble.length, note: `${hex}, once` }, 'once');
  const parts = layout.map((part) => {
    const note = part.note ?? (part.name === 'payload' ? describeCodec(format) : undefined);
    return box({ ...part, note }, part.bytes === undefined ? 'varies' : 'fixed');
  });
  return html`<ol class="boxes">${once}${parts}</ol>`;
}

export function frameDiagram(caption: string, format: Format): Markup {
  return html`<figure class="frame"><figcaption>${caption}</figcaption>${boxes(format)}</figure>`;
}

/** The parts of a frame as boxes: once if both sides write the same, else once a side. */
export function frameDiagrams(wire: Wire): Content {
  if (boxes(wire.client).source === boxes(wire.server).source)
    return frameDiagram('A frame, in either direction', wire.client);
  return [frameDiagram('From the client', wire.client), frameDiagram('From the server', wire.server)];
}
