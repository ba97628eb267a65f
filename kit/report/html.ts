import { grouped } from '../base/index.js';
import type { Report } from '../result/result.js';
import { overallVerdict } from '../result/verdict.js';
import { classSections } from './html/class.js';
import { operationsTable } from './html/oracle.js';
import { checksBar, runOverview, runSections } from './html/run.js';
import { REPORT_SCRIPT } from './html/script.js';
import { shareBar, stamp } from './html/status.js';
import { REPORT_STYLE } from './html/style.js';
import { transitionsTable } from './html/transitions.js';
import { type RunView, viewsOf } from './html/view.js';
import { RUN_WORDS, runLabel, STATUS_WORDS, STATUSES, VERDICT_WORDS, VERDICTS } from './labels.js';
import { type Content, html } from './page/markup.js';
import { brand, renderPage } from './page/page.js';
import { describeRuns, describeVerdict } from './summary.js';

/** `found` has the kind of each thing that can be filtered, and `words` the label of each kind. */
function filters<Kind extends string>(
  thing: 'requirement' | 'target',
  found: readonly Kind[],
  order: readonly Kind[],
  words: Readonly<Record<Kind, string>>,
): Content {
  if (found.length === 0) return undefined;
  const buttons = order.map((kind) => {
    const count = found.filter((other) => other === kind).length;
    const label = html`${words[kind]} <b>${grouped(count)}</b>`;
    return (
      count > 0 && html`<button type="button" class="${kind}" value="${kind}" aria-pressed="false">${label}</button>`
    );
  });
  const hint = thing === 'target' ? 'Filter by name or broken requirement' : 'Filter by id or text';
  return html`<div class="filters needs-script" role="search" aria-label="Filter the ${thing}s">
    <input id="kitSearch" type="search" placeholder="${hint}" aria-label="${hint}" autocomplete="off">
    <button type="button" value="" aria-pressed="true">all ${thing}s <b>${grouped(found.length)}</b></button>${buttons}</div>
    <p id="nothing" class="soft" role="status" hidden>No ${thing} fits the filter.</p>`;
}

interface Body {
  readonly headline: string;
  readonly overview: Content;
  readonly sections: Content;
}

function oneRun(view: RunView): Body {
  const { run, judged } = view;
  const statuses = judged.map(({ status }) => status);
  return {
    headline: `${runLabel(run)} ${describeVerdict(run)}`,
    overview: [run.checks.length > 0 && checksBar(run), runOverview(view)],
    sections: [
      filters('requirement', statuses, STATUSES, STATUS_WORDS),
      runSections(view, html`h2`),
      operationsTable(run),
      transitionsTable([run]),
    ],
  };
}

function manyRuns({ runs }: Report, views: readonly RunView[]): Body {
  const verdicts = runs.map((run) => run.verdict);
  return {
    headline: describeRuns(runs),
    overview: shareBar(VERDICTS, verdicts),
    sections: [filters('target', verdicts, VERDICTS, RUN_WORDS), classSections(views)],
  };
}

/** One file that needs nothing else: the verdict, the failures by cause, then the requirements by spec section. */
export function renderHtml(report: Report): string {
  const views = viewsOf(report);
  const { headline, overview, sections } = views[0]?.isAlone ? oneRun(views[0]) : manyRuns(report, views);
  const verdict = overallVerdict(report);
  return renderPage({
    title: `${VERDICT_WORDS[verdict]}: ${headline}`,
    bar: html`<span class="brand">${brand('Conformance report')}</span>`,
    body: html`<main id="kitMain"><section class="verdict card ${verdict}"><h1>${stamp(verdict)} ${headline}</h1>${overview}</section>
      ${sections}</main>`,
    style: REPORT_STYLE,
    script: REPORT_SCRIPT,
  });
}
