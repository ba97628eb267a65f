import { join } from 'node:path';
import { isObject, valueAt, withBigInts, writeJson } from '../base/index.js';
import { pathsOf } from '../project/paths.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { table } from '../report/page/parts.js';
import { sendersOf } from '../spec/citations.js';
import { variantsWithin } from '../spec/layout/messages.js';
import { placeOf, type SchemaPlace } from '../spec/schemas/refs.js';
import { subschemas } from '../spec/schemas/walk.js';
import { sidesChangedIn, statesOfMessage } from '../spec/state-wire.js';
import type { Manifest } from '../spec/types.js';
import { layoutOf } from '../wire/layout/format.js';
import type { Side, Wire } from '../wire/types.js';
import { examples } from './examples.js';
import type { WireIn } from './frame.js';
import { codeBlock } from './highlight.js';
import { layoutDiagram } from './layout-diagram.js';
import { idOf } from './outline.js';
import type { DryProtocol } from './play/opening.js';
import { type SchemaRow, schemaRows } from './schema-rows.js';
import type { SpecContext } from './spec-text.js';

const placeName = ({ name, pointer }: SchemaPlace): string => name + pointer;
const shortName = ({ name, pointer }: SchemaPlace): string => pointer.split('/').at(-1) || name;

function diagram(schema: unknown, wire: Wire | undefined, [side]: Iterable<Side>): Content {
  const layout = wire && side && layoutOf(wire[side].codec);
  return layout && isObject(schema) && html`<figure>${layoutDiagram(layout, variantsWithin(layout, schema))}</figure>`;
}

function memberTable([whole, ...members]: readonly SchemaRow[], { markdown }: SpecContext): Content {
  if (!whole) return undefined;
  const limits = (row: SchemaRow): Content =>
    row.limits.length > 0 && html` <small>${joined(row.limits, '; ')}</small>`;
  const isObvious = members.length > 0 && html`${whole.type}`.source === 'object';
  const rows = members.map((row) => [
    html`<code>${row.path}</code>${row.required === false && html` <small>optional</small>`}`,
    row.type,
    [markdown.inline(row.description), limits(row)],
  ]);
  return [
    html`<p>${markdown.inline(whole.description)} ${!isObvious && html`<span class="soft">Type: ${whole.type}.</span>`}${limits(whole)}</p>`,
    rows.length > 0 && html`<div class="members">${table(['Member', 'Type', 'Meaning'], rows)}</div>`,
  ];
}

/** The state whose wire carries the message, unless the usual wire does in some state. */
function stateOfOwnWire(manifest: Manifest, name: string, [side]: readonly Side[]): string | undefined {
  const states = statesOfMessage(manifest, name);
  return states.every((state) => side && sidesChangedIn(manifest, state).includes(side)) ? states[0] : undefined;
}

/** A table for each schema, and for each part of one that a `$ref` names. */
export function messagesSection(dry: DryProtocol, wireIn: WireIn, context: SpecContext): Markup {
  const { protocol } = dry.prepared;
  const documents = withBigInts(protocol.schemas.documents);
  const folder = join(protocol.root, pathsOf(protocol.id).schemas);
  const senders = sendersOf(protocol.manifest);
  const names = [...new Set([...senders.keys(), ...Object.keys(documents)])];
  const parts = names.flatMap((name) =>
    [...subschemas(documents[name])].flatMap(([{ $ref }]) =>
      typeof $ref === 'string' ? [placeOf(folder, name, $ref)] : [],
    ),
  );
  const all = [...names.map((name) => ({ name, pointer: '' })), ...parts];
  const places = new Map(all.map((place) => [placeName(place), place]));
  const heading = context.outline.section('Messages');

  const articles = [...places].map(([key, place]) => {
    const schema = valueAt(documents[place.name], place.pointer);
    const rows = schemaRows(schema, (ref) => {
      const target = placeOf(folder, place.name, ref);
      return html`<a href="#${idOf('message', placeName(target))}"><code>${shortName(target)}</code></a>`;
    });
    const id = idOf('message', key);
    const words = rows.map(({ path, description }) => `${path} ${description}`);
    context.outline.entries.push({ kind: 'message', id, title: shortName(place), text: words.join(' ').trim() });
    const sides = [...(senders.get(key) ?? [])];
    const wire = wireIn(stateOfOwnWire(protocol.manifest, key, sides));
    const origin = place.pointer ? `in ${place.name}` : sides.length > 0 && `from the ${sides.join(' or the ')}`;
    return html`<article class="message" id="${id}"><h3><code>${shortName(place)}</code> <small>${origin}</small></h3>
      ${memberTable(rows, context)}${diagram(schema, wire, sides)}${examples(dry, key, schema, sides)}
      <details class="more"><summary>JSON Schema</summary>${codeBlock(writeJson(schema, 2) ?? '', 'json')}</details>
    </article>`;
  });
  return html`${heading}<p>Each table describes a message as a value, after decoding. A member is required unless it is marked
    optional. <i>On the wire</i> gives a request's bytes with all that has to come before them on a connection.</p>${articles}`;
}
