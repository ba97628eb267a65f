import { groupBy, grouped } from '../../base/index.js';
import { brokenId, isBroken, type Judged } from '../../result/requirements.js';
import type { RunResult, Status } from '../../result/result.js';
import { protocolLabel, STATUSES } from '../labels.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { definitions, levelBadge, sentence } from '../page/parts.js';
import { countExchanges, describeCounts, describeScore, describeStale, unjudgedChecks } from '../summary.js';
import { formatDuration } from '../text.js';
import { coverageOf, describeCoverage } from '../transitions.js';
import { causeSection, toFixList } from './cause.js';
import { checkLine } from './check.js';
import { mark, shareBar } from './status.js';
import { causeAnchor, failureAnchor, type RunView, requirementAnchor } from './view.js';

export function checksBar(run: RunResult): Markup {
  const statuses = run.checks.map((check) => check.status);
  return shareBar(STATUSES, statuses);
}

/** The figures of a run, what the user should know about it, and what to fix. */
export function runOverview(view: RunView): Content {
  const { run } = view;
  const remarks = [
    ...(run.staleBaseline ?? []).map(
      (entry) => html`<li>${mark('fail')} <code>${entry.check}</code> ${describeStale(entry)}</li>`,
    ),
    ...[...unjudgedChecks(run)].map(
      ([reason, checks]) =>
        html`<li>${mark('not-run')} <code>${checks.map(({ id }) => id).join(', ')}</code> not judged to the end: ${reason}</li>`,
    ),
    ...run.notes.map((note) => html`<li class="soft">${note}</li>`),
  ];
  const coverage = coverageOf([run]);
  return [
    definitions([
      ['Protocol', protocolLabel(run)],
      ['Target', run.target],
      ['Result', describeCounts(run)],
      ['Score', describeScore(run)],
      ...(coverage.length > 0 ? [['States', describeCoverage(coverage)] as const] : []),
      ['Exchanges', grouped(countExchanges(run))],
      ['Time', formatDuration(run.durationMs)],
      ['Seed', `${run.seed}${run.strict ? ', strict' : ''}`],
    ]),
    run.message !== undefined && html`<pre class="message-text"><code>${run.message.trimEnd()}</code></pre>`,
    remarks.length > 0 && html`<ul class="remarks">${remarks}</ul>`,
    toFixList(view),
  ];
}

function row(id: string, status: Status, name: Content, says: Content, checks: Content): Markup {
  return html`<details class="requirement" id="${id}" data-status="${status}"${isBroken(status) && html` open`}>
    <summary>${mark(status)}<span class="name">${name}</span> <span class="says">${says}</span></summary>
    <div class="checks">${checks}</div></details>`;
}

function requirementRow({ requirement: { id, level, text }, status, checks }: Judged, view: RunView): Markup {
  const lines = checks.flatMap((check) => {
    const own = view.causes.flatMap((cause) => {
      const finding = cause.findings.find((each) => each.id === check.id && brokenId(each) === id);
      return finding ? checkLine(finding, html`<a href="#${causeAnchor(view, cause)}">${cause.summary}</a>`) : [];
    });
    if (own.length > 0) return own;
    const broke = brokenId(check);
    return checkLine(check, broke && html`broke <a href="#${failureAnchor(view, broke)}">${broke}</a>, not this`);
  });
  return row(requirementAnchor(view, id), status, html`<code>${id}</code> ${levelBadge(level)}`, sentence(text), lines);
}

function looseRows(view: RunView): Markup[] {
  const loose = view.run.checks.filter((check) => check.requirements.length === 0 && brokenId(check) === undefined);
  return loose.map((check, position) =>
    row(
      `${requirementAnchor(view, '')}_${position}`,
      check.status,
      html`<code>${check.id}</code>`,
      undefined,
      checkLine(check),
    ),
  );
}

/** The failures by cause, and the requirements under the headings of the spec. */
export function runSections(view: RunView, heading: Markup): Content {
  const listed = view.judged.filter(({ status }) => !view.crowded || (status !== 'pass' && status !== 'skip'));
  const section = (title: string, rows: readonly Markup[]): Content =>
    rows.length > 0 &&
    html`<section class="group"><${heading}>${title}</${heading}><div class="card">${rows}</div></section>`;
  const rowsOf = (group: readonly Judged[]): Markup[] => group.map((judged) => requirementRow(judged, view));
  const groups = [...groupBy(listed, ({ requirement }) => requirement.section)];
  return [
    causeSection(view, heading),
    groups.map(([title, group]) => section(title || 'Requirements', rowsOf(group))),
    section('Checks that cite no requirement', looseRows(view)),
  ];
}
