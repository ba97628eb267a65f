import { count, groupBy } from '../../base/index.js';
import type { Verdict } from '../../result/result.js';
import { mustsOf } from '../../result/summary.js';
import { protocolLabel, runLabel, VERDICTS } from '../labels.js';
import { buildMatrix, type MatrixRow, ranked } from '../matrix.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { levelBadge, sentence } from '../page/parts.js';
import { describeOutcome, describeScore, percentOf } from '../summary.js';
import { matrixSection } from './matrix.js';
import { operationsTable } from './oracle.js';
import { checksBar, runOverview, runSections } from './run.js';
import { stamp } from './status.js';
import { transitionsTable } from './transitions.js';
import { brokenBy, failureAnchor, type RunView, runAnchor } from './view.js';

type Namer = (view: RunView) => string;

function verdictRow(verdict: Verdict, views: readonly RunView[], nameOf: Namer): Content {
  const scored = views
    .filter(({ run }) => run.verdict === verdict)
    .map((view) => ({ view, percent: percentOf(mustsOf(view.run)) }))
    .sort((left, right) => right.percent - left.percent);
  const links = scored.map(
    ({ view, percent }) => html`<li data-of="${view.index}">
      <a href="#${runAnchor(view)}" title="${describeScore(view.run)}">${nameOf(view)} <b>${percent} %</b></a></li>`,
  );
  return (
    links.length > 0 &&
    html`<div class="group ${verdict}"><h3>${stamp(verdict)} ${count(links.length, 'target')}</h3><ul>${links}</ul></div>`
  );
}

function rankedRow({ requirement: { id, level, text }, broken }: MatrixRow, views: readonly RunView[]): Markup {
  const breakers = views.filter((view) => brokenBy(view).includes(id));
  const links = breakers.map(
    (view) => html`<li data-of="${view.index}"><a href="#${failureAnchor(view, id)}">${runLabel(view.run)}</a></li>`,
  );
  return html`<details class="requirement ${level === 'MUST' ? 'fail' : 'warn'}" data-of="${breakers.map(({ index }) => index).join(' ')}">
    <summary><b>${broken} of ${views.length}</b><span class="name"><code>${id}</code> ${levelBadge(level)}</span>
    <span class="says">${sentence(text)}</span></summary><ul>${links}</ul></details>`;
}

function ranking(protocol: string, views: readonly RunView[]): Content {
  const rows = ranked(buildMatrix(views.map(({ run }) => run))).filter(({ broken }) => broken > 0);
  if (views.length < 2 || rows.length === 0) return undefined;
  return html`<section class="group ranking"><h2>${protocol}: requirements by how many targets break them</h2>
    <div class="card">${rows.map((row) => rankedRow(row, views))}</div></section>`;
}

function foldedRun(view: RunView, name: string): Markup {
  const { run } = view;
  return html`<details class="run card" id="${runAnchor(view)}" data-of="${view.index}" data-verdict="${run.verdict}"
    data-name="${name}" data-broken="${brokenBy(view).join(' ')}">
    <summary>${stamp(run.verdict)}<b>${name}</b><span class="soft">${describeOutcome(run)}</span>${checksBar(run)}</summary>
    <div>${runOverview(view)}${operationsTable(run)}${runSections(view, html`h3`)}${!view.crowded && transitionsTable([run])}</div></details>`;
}

/** Several targets: first who passes and what most get wrong, then the matrix, then each run. */
export function classSections(views: readonly RunView[]): Content {
  if (views.length === 0) return undefined;
  const protocols = [...groupBy(views, ({ run }) => protocolLabel(run))];
  // A target that never answered has no protocol, and is one of the class all the same.
  const isMixed = protocols.filter(([protocol]) => protocol !== 'unknown').length > 1;
  const nameOf: Namer = ({ run }) => (isMixed ? `${protocolLabel(run)} at ${runLabel(run)}` : runLabel(run));
  const transitions = (protocol: string, group: readonly RunView[]): Content =>
    group.length > 1 &&
    transitionsTable(
      group.map(({ run }) => run),
      `${protocol}: `,
    );
  return [
    html`<section class="group targets"><h2>Targets by verdict</h2>
      <div class="card">${VERDICTS.map((verdict) => verdictRow(verdict, views, nameOf))}</div>
      <small>A score is the share of the required MUSTs that the target was shown to meet.</small></section>`,
    protocols.map(([protocol, group]) => ranking(protocol, group)),
    protocols.map(([protocol, group]) => [matrixSection(protocol, group), transitions(protocol, group)]),
    html`<section class="group"><h2>Runs</h2>${views.map((view) => foldedRun(view, nameOf(view)))}</section>`,
  ];
}
