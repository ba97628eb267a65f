import { groupBy, grouped } from '../base/index.js';
import type { Report } from '../result/result.js';
import { overallVerdict } from '../result/verdict.js';
import { matrixSection } from './html/matrix.js';
import { operationsTable } from './html/oracle.js';
import { checksBar, type RunView, runOverview, runSections, viewOf } from './html/run.js';
import { REPORT_SCRIPT } from './html/script.js';
import { runAnchor, shareBar, stamp } from './html/status.js';
import { REPORT_STYLE } from './html/style.js';
import { transitionsTable } from './html/transitions.js';
import { protocolLabel, runLabel, runsByProtocol, STATUS_WORDS, STATUSES, VERDICT_WORDS } from './labels.js';
import { type Content, html, type Markup } from './page/markup.js';
import { brand, renderPage } from './page/page.js';
import { describeOutcome, describeRuns, describeVerdict } from './summary.js';

// With more targets of one protocol, each gets a row of the matrix, and their passes are not listed again.
const MOST_ROOMY = 6;

function filters(views: readonly RunView[]): Content {
  const statuses = views.flatMap(({ judged }) => judged.map(({ status }) => status));
  if (statuses.length === 0) return undefined;
  const buttons = STATUSES.map((status) => {
    const count = statuses.filter((other) => other === status).length;
    const label = html`${STATUS_WORDS[status]} <b>${grouped(count)}</b>`;
    return (
      count > 0 &&
      html`<button type="button" class="${status}" value="${status}" aria-pressed="false">${label}</button>`
    );
  });
  return html`<div class="filters needs-script" role="search" aria-label="Filter the requirements">
    <input id="kitSearch" type="search" placeholder="Filter by id or text" aria-label="Filter by id or text" autocomplete="off">
    <button type="button" value="" aria-pressed="true">all requirements <b>${grouped(statuses.length)}</b></button>${buttons}</div>
    <p id="nothing" class="soft" role="status" hidden>No requirement fits the filter.</p>`;
}

function foldedRun(view: RunView, severalProtocols: boolean): Markup {
  const { run, index } = view;
  const name = severalProtocols
    ? html`<b>${protocolLabel(run)}</b> at ${runLabel(run)}`
    : html`<b>${runLabel(run)}</b>`;
  return html`<details class="run card group" id="${runAnchor(index)}" data-name="${protocolLabel(run)} ${runLabel(run)}">
    <summary>${stamp(run.verdict)}<span>${name}</span><span class="soft">${describeOutcome(run)}</span>${checksBar(run)}</summary>
    <div>${runOverview(view)}${operationsTable(run)}${runSections(view, html`h3`)}${!view.crowded && transitionsTable([run])}</div></details>`;
}

function comparison(views: readonly RunView[]): Content {
  const protocols = groupBy(views, ({ run }) => protocolLabel(run));
  return [
    [...protocols].map(([protocol, group]) => [
      matrixSection(protocol, group),
      group.length > 1 &&
        transitionsTable(
          group.map(({ run }) => run),
          `${protocol}: `,
        ),
    ]),
    views.length > 0 &&
      html`<section class="group"><h2>Runs</h2>${views.map((view) => foldedRun(view, protocols.size > 1))}</section>`,
  ];
}

/** One file that needs nothing else: the verdict, then the requirements by spec section. */
export function renderHtml(report: Report): string {
  const protocols = runsByProtocol(report);
  const views = report.runs.map((run, index) =>
    viewOf(run, index, (protocols.get(protocolLabel(run))?.length ?? 0) > MOST_ROOMY),
  );
  const only = views.length === 1 ? views[0] : undefined;
  const verdict = overallVerdict(report);
  const headline = only ? `${runLabel(only.run)} ${describeVerdict(only.run)}` : describeRuns(report.runs);
  const verdicts = report.runs.map((run) => run.verdict);
  const overview = only
    ? [only.run.checks.length > 0 && checksBar(only.run), runOverview(only)]
    : shareBar(['fail', 'error', 'pass'], verdicts);
  return renderPage({
    title: `${VERDICT_WORDS[verdict]}: ${headline}`,
    bar: html`<span class="brand">${brand('Conformance report')}</span>`,
    body: html`<main id="kitMain"><section class="verdict card ${verdict}"><h1>${stamp(verdict)} ${headline}</h1>${overview}</section>
      ${filters(views)}${only ? [runSections(only, html`h2`), operationsTable(only.run), transitionsTable([only.run])] : comparison(views)}</main>`,
    style: REPORT_STYLE,
    script: REPORT_SCRIPT,
  });
}
