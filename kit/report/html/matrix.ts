import type { Requirement } from '../../spec/types.js';
import { runLabel, STATUS_MARKS, STATUS_WORDS, STATUSES } from '../labels.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { levelBadge } from '../page/parts.js';
import { buildMatrix, isBroken, type MatrixRow } from '../requirements.js';
import { plainSentence } from '../sentence.js';
import { describeOutcome } from '../summary.js';
import type { RunView } from './run.js';
import { mark, requirementAnchor, runAnchor } from './status.js';

function cell({ requirement: { id }, cells }: MatrixRow, { run, index }: RunView, position: number): Markup {
  const status = cells[position];
  if (!status || !isBroken(status)) return html`<td>${status && mark(status)}</td>`;
  const label = `${runLabel(run)}: ${id} ${STATUS_WORDS[status]}`;
  return html`<td><a class="mark ${status}" href="#${requirementAnchor(index, id)}" title="${label}" aria-label="${label}">${STATUS_MARKS[status]}</a></td>`;
}

function runHeader({ run, index }: RunView, scope: 'row' | 'col'): Markup {
  return html`<th scope="${scope}"><a class="${run.verdict}" href="#${runAnchor(index)}" title="${runLabel(run)}">${runLabel(run)}</a></th>`;
}

function requirementHeader({ id, level, text }: Requirement, scope: 'row' | 'col'): Markup {
  return html`<th scope="${scope}" title="${plainSentence(text)}"><span><code>${id}</code> ${levelBadge(level)}</span></th>`;
}

function byRequirement(rows: readonly MatrixRow[], views: readonly RunView[]): Markup {
  const line = (row: MatrixRow): Markup =>
    html`<tr data-status="${[...new Set(row.cells)].join(' ')}" data-name="${plainSentence(row.requirement.text)}">
    ${requirementHeader(row.requirement, 'row')}<td class="tally">${row.broken > 0 && `${row.broken} of ${views.length}`}</td>
    ${views.map((view, position) => cell(row, view, position))}</tr>`;
  return html`<div class="scroll matrix"><table>
    <thead><tr><th scope="col">Requirement</th><th scope="col" class="tally">Broken by</th>${views.map((view) => runHeader(view, 'col'))}</tr></thead>
    <tbody>${rows.map(line)}</tbody></table></div>`;
}

/** A class is read like its roll. The filter finds a line by its name, or by a requirement that it broke. */
function byTarget(rows: readonly MatrixRow[], views: readonly RunView[]): Markup {
  const line = (view: RunView, position: number): Markup => {
    const statuses = new Set(view.judged.map(({ status }) => status));
    const broken = view.judged.filter(({ status }) => isBroken(status)).map(({ requirement }) => requirement.id);
    const cells =
      statuses.size > 0
        ? rows.map((row) => cell(row, view, position))
        : html`<td class="tally" colspan="${rows.length}"><div>${describeOutcome(view.run)}</div></td>`;
    return html`<tr data-status="${[...statuses].join(' ')}" data-name="${broken.join(' ')}">${runHeader(view, 'row')}${cells}</tr>`;
  };
  return html`<div class="scroll matrix crowded"><table>
    <thead><tr><th scope="col">Implementation</th>${rows.map(({ requirement }) => requirementHeader(requirement, 'col'))}</tr></thead>
    <tbody>${views.map(line)}</tbody>
    <tfoot><tr><th scope="row">Broken by</th>${rows.map(({ broken }) => html`<td>${broken > 0 && broken}</td>`)}</tr></tfoot></table></div>`;
}

/** Requirements by implementations. A broken cell links to its failure. */
export function matrixSection(protocol: string, views: readonly RunView[]): Content {
  const rows = buildMatrix(views.map(({ run }) => run));
  if (views.length < 2 || rows.length === 0) return undefined;
  const legend = STATUSES.map(
    (status) => html`<span aria-hidden="true">${mark(status)}</span> ${STATUS_WORDS[status]} &ensp;`,
  );
  return html`<section class="group"><h2>${protocol}: requirements by implementation</h2>
    ${(views.some((view) => view.crowded) ? byTarget : byRequirement)(rows, views)}
    <small>${legend}</small></section>`;
}
