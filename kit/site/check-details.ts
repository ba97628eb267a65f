// What a check sends and expects.
import { count } from '../base/index.js';
import type { CheckDescription } from '../checks/all.js';
import type { ClientCheck } from '../checks/client/check.js';
import type { Check } from '../checks/types.js';
import { type Content, html } from '../report/page/markup.js';
import { code } from '../report/page/parts.js';
import { aside, diagram } from './arrows.js';
import { idOf } from './outline.js';
import { type PlayedCheck, playFirstCase } from './play/first-case.js';
import type { DryProtocol } from './play/opening.js';

const MOST_BYTES = 128;

export interface DetailedCheck extends CheckDescription {
  readonly details: Content;
}

function describeCases({ fixedCases, hasRandomCases, index }: PlayedCheck): string {
  if (index === undefined) return 'Its cases are random. This is one of them.';
  const others = hasRandomCases ? ' Random cases follow.' : '';
  if (fixedCases === 1) return hasRandomCases ? `This is its one fixed case.${others}` : 'This is its only case.';
  return `This is case ${index + 1} of ${count(fixedCases, 'fixed case')}.${others}`;
}

function describeNeeds({ prepared }: DryProtocol, { needs = [] }: Check): string[] {
  const optional = [...new Set(needs)].filter(
    (name) => !(name in prepared.manifest.operations) || prepared.suite.features?.[name],
  );
  const barred = new Set(needs.flatMap((name) => prepared.barred.get(name) ?? []));
  return [...(optional.length > 0 ? [`It needs a server with: ${optional.join(', ')}.`] : []), ...barred];
}

/** `opening` links to what a run does first on a connection, if it does anything. */
export async function serverCheckDetails(dry: DryProtocol, check: Check, opening: Content): Promise<Content> {
  if (check.transcript) {
    const name = check.id.replace(/^transcripts\//, '');
    return html`<p>It plays the conversation <a href="#${idOf('conversation', name)}">${check.transcript.title ?? name}</a>.</p>`;
  }
  if (check.compares) {
    const { operation } = check.compares;
    return html`<p>With ${code('--oracle')}, it sends the same requests${operation !== undefined && html` for ${code(operation)}`} to the server and to the
      oracle, and expects the same answers from both.</p>`;
  }
  const played = await playFirstCase(dry, check);
  const needs = describeNeeds(dry, check).join(' ');
  if (!played) return html`<p>With the usual options it has no cases. ${check.property.withoutCases} ${needs}</p>`;
  const { arrows, ending } = played;
  if (arrows.length === 0) return html`<p>Nothing of it can be drawn. ${ending} ${needs}</p>`;
  const before = opening && { ...aside(html`unless it is bare, a connection has ${opening} first`), isOpening: true };
  const all = [before || [], arrows, ending ? aside(ending) : []].flat();
  return html`<p>${describeCases(played)} ${needs}</p>${diagram(all, MOST_BYTES)}`;
}

export function clientCheckDetails({ behaviour, watch }: ClientCheck): Content {
  const server = behaviour
    ? `The kit plays a server that tries this: ${behaviour.input}.`
    : 'The kit plays an ordinary server.';
  const expected = [
    watch && 'It watches that what the client sends meets the requirement.',
    behaviour && !behaviour.watchedOnly && 'It expects the client to end as it does with an ordinary server.',
  ];
  return html`<p>${[server, ...expected].filter(Boolean).join(' ')}</p>`;
}
