import { groupBy, grouped } from '../../base/index.js';
import type { RunResult, Status } from '../../result/result.js';
import { protocolLabel, STATUSES } from '../labels.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { definitions, levelBadge, sentence } from '../page/parts.js';
import { brokenId, isBroken, type Judged, judgeRequirements } from '../requirements.js';
import { countExchanges, describeCounts, describeStale, unjudgedChecks } from '../summary.js';
import { formatDuration } from '../text.js';
import { coverageOf, describeCoverage } from '../transitions.js';
import { checkLine, findingCard } from './check.js';
import { mark, requirementAnchor, shareBar } from './status.js';

/** A run with its place in the report. */
export interface RunView {
  readonly run: RunResult;
  readonly index: number;
  readonly judged: readonly Judged[];
  /** One of so many that it leaves passes to the matrix and shortens conversations, to keep the file small. */
  readonly crowded: boolean;
}

export function viewOf(run: RunResult, index: number, crowded: boolean): RunView {
  return { run, index, judged: [...judgeRequirements(run).values()], crowded };
}

const mostEvents = ({ crowded }: RunView): number => (crowded ? 8 : 200);

export function checksBar(run: RunResult): Markup {
  const statuses = run.checks.map((check) => check.status);
  return shareBar(STATUSES, statuses);
}

/** The figures of a run, what the user should know about it, and links to what it broke. */
export function runOverview({ run, index, judged }: RunView): Content {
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
  const toFix = STATUSES.filter(isBroken)
    .flatMap((status) => judged.filter((row) => row.status === status))
    .map(
      ({ requirement: { id, text }, status }) =>
        html`<a class="${status}" href="#${requirementAnchor(index, id)}">${mark(status)}<code>${id}</code>
          <span class="says">${sentence(text)}</span></a>`,
    );
  const coverage = coverageOf([run]);
  return [
    definitions([
      ['Protocol', protocolLabel(run)],
      ['Target', run.target],
      ['Checks', describeCounts(run)],
      ...(coverage.length > 0 ? [['States', describeCoverage(coverage)] as const] : []),
      ['Exchanges', grouped(countExchanges(run))],
      ['Time', formatDuration(run.durationMs)],
      ['Seed', `${run.seed}${run.strict ? ', strict' : ''}`],
    ]),
    run.message !== undefined && html`<pre class="message-text"><code>${run.message.trimEnd()}</code></pre>`,
    remarks.length > 0 && html`<ul class="remarks">${remarks}</ul>`,
    toFix.length > 0 && html`<nav class="to-fix" aria-label="Broken requirements">${toFix}</nav>`,
  ];
}

function row(id: string, status: Status, name: Content, says: Content, checks: Content): Markup {
  return html`<details class="requirement" id="${id}" data-status="${status}"${isBroken(status) && html` open`}>
    <summary>${mark(status)}<span class="name">${name}</span> <span class="says">${says}</span></summary>
    <div class="checks">${checks}</div></details>`;
}

function requirementRow({ requirement, status, checks, findings }: Judged, view: RunView): Markup {
  const others = checks
    .filter((check) => !findings.some(({ id }) => id === check.id))
    .map((check) => {
      const broke = brokenId(check);
      if (broke === undefined) return checkLine(check);
      return checkLine(check, html`broke <a href="#${requirementAnchor(view.index, broke)}">${broke}</a>, not this`);
    });
  return row(
    requirementAnchor(view.index, requirement.id),
    status,
    html`<code>${requirement.id}</code> ${levelBadge(requirement.level)}`,
    sentence(requirement.text),
    [findings.map((check) => findingCard(check, mostEvents(view))), others],
  );
}

function looseRows(view: RunView): Markup[] {
  const loose = view.run.checks.filter((check) => check.requirements.length === 0 && brokenId(check) === undefined);
  return loose.map((check, position) =>
    row(
      `${requirementAnchor(view.index, '')}_${position}`,
      check.status,
      html`<code>${check.id}</code>`,
      undefined,
      isBroken(check.status) ? findingCard(check, mostEvents(view)) : checkLine(check),
    ),
  );
}

/** The requirements under the headings of the spec. */
export function runSections(view: RunView, heading: Markup): Content {
  const listed = view.judged.filter(({ status }) => !view.crowded || (status !== 'pass' && status !== 'skip'));
  const section = (title: string, rows: readonly Markup[]): Content =>
    rows.length > 0 &&
    html`<section class="group"><${heading}>${title}</${heading}><div class="card">${rows}</div></section>`;
  const rowsOf = (group: readonly Judged[]): Markup[] => group.map((judged) => requirementRow(judged, view));
  const groups = [...groupBy(listed, ({ requirement }) => requirement.section)];
  return [
    groups.map(([title, group]) => section(title || 'Requirements', rowsOf(group))),
    section('Checks that cite no requirement', looseRows(view)),
  ];
}
