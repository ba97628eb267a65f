import { isBroken } from '../../result/requirements.js';
import type { Requirement } from '../../spec/types.js';
import { runLabel, STATUS_MARKS, STATUS_WORDS, STATUSES } from '../labels.js';
import { buildMatrix, type MatrixRow, ranked } from '../matrix.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { levelBadge } from '../page/parts.js';
import { plainSentence } from '../sentence.js';
import { describeOutcome } from '../summary.js';
import { mark } from './status.js';
import { failureAnchor, type RunView, runAnchor } from './view.js';

/** What fits beside the names on a sheet of paper. More requirements go into further tables. */
const MOST_COLUMNS = 26;

function cell({ requirement: { id }, cells }: MatrixRow, view: RunView, position: number): Content {
  const status = cells[position];
  if (!status || !isBroken(status)) return status && mark(status);
  const label = `${runLabel(view.run)}: ${id} ${STATUS_WORDS[status]}`;
  return html`<a class="mark ${status}" href="#${failureAnchor(view, id)}" title="${label}" aria-label="${label}">${STATUS_MARKS[status]}</a>`;
}

const runLink = (view: RunView): Markup =>
  html`<a class="${view.run.verdict}" href="#${runAnchor(view)}">${runLabel(view.run)}</a>`;

function requirementHeader({ id, level, text }: Requirement, scope: 'row' | 'col'): Markup {
  return html`<th scope="${scope}" title="${plainSentence(text)}"><span><code>${id}</code> ${levelBadge(level)}</span></th>`;
}

function byRequirement(rows: readonly MatrixRow[], views: readonly RunView[]): Markup {
  const line = (row: MatrixRow): Markup =>
    html`<tr>${requirementHeader(row.requirement, 'row')}<td class="tally">${row.broken > 0 && `${row.broken} of ${views.length}`}</td>
    ${views.map((view, position) => html`<td data-of="${view.index}">${cell(row, view, position)}</td>`)}</tr>`;
  const names = views.map((view) => html`<th scope="col" data-of="${view.index}">${runLink(view)}</th>`);
  return html`<div class="scroll matrix"><table>
    <thead><tr><th scope="col">Requirement</th><th scope="col" class="tally">Broken by</th>${names}</tr></thead>
    <tbody>${rows.map(line)}</tbody></table></div>`;
}

/** A class is read like its roll. */
function byTarget(rows: readonly MatrixRow[], views: readonly RunView[]): Markup {
  const line = (view: RunView, position: number): Markup => {
    const cells =
      view.judged.length > 0
        ? rows.map((row) => html`<td>${cell(row, view, position)}</td>`)
        : html`<td class="tally" colspan="${rows.length}"><div>${describeOutcome(view.run)}</div></td>`;
    return html`<tr data-of="${view.index}"><th scope="row">${runLink(view)}</th>${cells}</tr>`;
  };
  return html`<div class="scroll matrix crowded"><table>
    <thead><tr><th scope="col">Target</th>${rows.map(({ requirement }) => requirementHeader(requirement, 'col'))}</tr></thead>
    <tbody>${views.map(line)}
    <tr class="total"><th scope="row">Broken by</th>${rows.map(({ broken }) => html`<td>${broken > 0 && broken}</td>`)}</tr></tbody></table></div>`;
}

function inPanels(rows: readonly MatrixRow[]): MatrixRow[][] {
  const panels = Math.ceil(rows.length / MOST_COLUMNS);
  const size = Math.ceil(rows.length / panels);
  return Array.from({ length: panels }, (_, at) => rows.slice(at * size, (at + 1) * size));
}

/** Requirements by targets, the most broken first. A broken cell links to its failure. */
export function matrixSection(protocol: string, views: readonly RunView[]): Content {
  const rows = ranked(buildMatrix(views.map(({ run }) => run)));
  if (views.length < 2 || rows.length === 0) return undefined;
  const legend = STATUSES.map(
    (status) => html`<span aria-hidden="true">${mark(status)}</span> ${STATUS_WORDS[status]} &ensp;`,
  );
  return html`<section class="group"><h2>${protocol}: requirements by target</h2>
    ${views.some((view) => view.crowded) ? inPanels(rows).map((panel) => byTarget(panel, views)) : byRequirement(rows, views)}
    <small>${legend}</small></section>`;
}
