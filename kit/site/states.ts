import type { OperationSpec, TransitionRule } from '../../generated/kit/manifest.js';
import { groupBy } from '../base/index.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { code, definitions, table } from '../report/page/parts.js';
import type { Machine } from '../spec/machine.js';
import { allPushes } from '../spec/messages.js';
import { sidesChangedIn } from '../spec/state-wire.js';
import { frameDiagram, type WireIn } from './frame.js';
import { machineDiagram } from './machine-diagram.js';
import { idOf } from './outline.js';
import { allowedAnswers, lines, messageLink, patternCode, requirementLinks, stateLinks } from './references.js';
import type { SpecContext } from './spec-text.js';

const SAME = html`<span class="soft">the same</span>`;

/** The diagram as text. */
function transitionTable({ transitions }: Machine): Markup {
  const groups = groupBy(transitions, ({ from, to }) => `${from} ${to ?? ''}`);
  const rows = [...groups.values()].flatMap((group) =>
    group.slice(0, 1).map(({ from, to }) => [
      stateLinks([from]),
      joined(
        group.map(({ operation }) => code(operation)),
        ', ',
      ),
      to === undefined ? 'a close' : to === from ? SAME : stateLinks([to]),
    ]),
  );
  return table(['In', 'Operations', 'Lead to'], rows);
}

function stateCard(machine: Machine, state: string, wireIn: WireIn, { outline, markdown }: SpecContext): Markup {
  const { manifest } = machine;
  const { description = '', probe, otherwise, pushes = manifest.pushes ?? [] } = machine.spec(state);
  const id = idOf('state', state);
  outline.entries.push({ kind: 'state', id, title: state, text: description });
  const facts: [string, Content][] = [
    ['Pushes', allPushes(manifest).length > 0 && (pushes.length > 0 ? joined(pushes.map(messageLink), ', ') : 'none')],
    ['Probe', probe === false ? 'none' : probe && code(probe)],
    ['Other operations get', otherwise && [allowedAnswers(otherwise), ' ', requirementLinks([otherwise.requirement])]],
  ];
  const stated = facts.filter(([, value]) => value);
  const wire = wireIn(state);
  const frames = sidesChangedIn(manifest, state).map(
    (side) => wire && frameDiagram(`From the ${side}, in this state`, wire[side]),
  );
  return html`<article class="card state" id="${id}">
    <h3>${code(state)} ${state === machine.initial && html`<small>A connection begins here.</small>`}</h3>
    ${description && html`<p>${markdown.inline(description)}</p>`}${stated.length > 0 && definitions(stated)}${frames}</article>`;
}

function ruleText(rule: TransitionRule): Content {
  const conditions = [
    rule.in && html`from ${stateLinks(rule.in)}`,
    rule.if !== undefined && html`if ${code(rule.if)}`,
    rule.reply !== undefined && html`on the reply ${patternCode(rule.reply)}`,
  ].filter(Boolean);
  return html`${stateLinks([rule.state])} <small>${joined(conditions, ', ')} ${requirementLinks([rule.requirement])}</small>`;
}

function operationRow(machine: Machine, [name, operation]: [string, OperationSpec]): Content[] {
  const { to = [], closes, startsTls, elsewhere = [] } = operation;
  const allowing = machine.states.filter((state) => machine.allows(state, name));
  const rules = typeof to === 'string' ? [{ state: to }] : to;
  return [
    html`<b>${name}</b>`,
    allowing.length === machine.states.length ? 'every state' : stateLinks(allowing),
    lines([startsTls && 'a TLS handshake', ...(rules.length > 0 ? rules.map(ruleText) : [closes ? 'a close' : SAME])]),
    lines(
      elsewhere.map(
        (rule) =>
          html`${rule.in && html`in ${stateLinks(rule.in)}: `}${allowedAnswers(rule)} <small>${requirementLinks([rule.requirement])}</small>`,
      ),
    ),
  ];
}

/** The machine as a drawing and as a table, each state, and where each operation is allowed. */
export function statesSection(machine: Machine, wireIn: WireIn, context: SpecContext): Markup {
  const heading = context.outline.section('The state machine');
  const operations = Object.entries(machine.manifest.operations).map((entry) => operationRow(machine, entry));
  return html`${heading}<p>An operation takes its arrow when it succeeds. Those that keep the state, or close the
    connection, stand inside the box.</p>
    <div class="abreast">${machineDiagram(machine)}${transitionTable(machine)}</div>
    ${machine.states.map((state) => stateCard(machine, state, wireIn, context))}
    <p>Of several rules in a cell, the first that fits is used. An operation that has none for a wrong state gets what
    that state gives to other operations. If the state does not say, any answer is right that does not serve it.</p>
    ${table(['Operation', 'Allowed in', 'Leads to', 'Elsewhere it gets'], operations)}`;
}
