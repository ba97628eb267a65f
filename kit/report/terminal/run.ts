import { count, visible, visibleLines } from '../../base/index.js';
import { type Cause, causesOf } from '../../result/causes.js';
import type { CheckResult, RunResult, Status } from '../../result/result.js';
import { isBlockedBy } from '../../result/unjudged.js';
import { causesToFix, describeBroken, labelled } from '../finding.js';
import { protocolLabel, STATUS_WORDS } from '../labels.js';
import { checksByReason, describeStale, findingsWith, unjudgedChecks } from '../summary.js';
import { formatDuration } from '../text.js';
import { causeBlocks } from './cause.js';
import { type Block, indent, type Style, VALUE_COLUMN, widest } from './style.js';

const MOST_IDS = 4;

export function runHeading(run: RunResult, style: Style): string {
  if (run.role === 'client') {
    const settings = `served at ${visible(run.target)}${run.strict ? ', strict' : ''}`;
    return `${style.bold(visible(protocolLabel(run)))}${run.name ? `: ${visible(run.name)}` : ''}  ${style.dim(settings)}`;
  }
  const target = run.name === undefined ? run.target : `${run.name} (${run.target})`;
  const settings = `seed ${run.seed}${run.strict ? ', strict' : ''}`;
  const protocol = run.protocol === 'unknown' ? 'unknown protocol' : protocolLabel(run);
  return `${style.bold(visible(protocol))} at ${visible(target)}  ${style.dim(settings)}`;
}

function prose(label: string, text: string, style: Style, paint = style.dim): string[] {
  const lines = visibleLines(text.trimEnd()).flatMap((line) => style.wrap(line, VALUE_COLUMN));
  return indent(labelled(label, lines, paint));
}

function everyCheck(run: RunResult, style: Style): Block {
  const width = widest(run.checks.map((check) => visible(check.id)));
  return run.checks.map((check) => {
    const ran = check.status !== 'skip' && check.status !== 'not-run';
    const detail = ran ? `${count(check.exchanges, 'exchange')}, ${formatDuration(check.durationMs)}` : check.message;
    const status = style.status[check.status](check.status.padEnd(VALUE_COLUMN - 2));
    return `  ${status}${visible(check.id).padEnd(width)}  ${style.dim(visible(detail ?? ''))}`;
  });
}

function listed(label: string, groups: Map<string, CheckResult[]>, style: Style, paint: Style['dim']): string[] {
  return [...groups].flatMap(([reason, checks]) => {
    const ids = checks.slice(0, MOST_IDS).map((check) => check.id);
    const more = checks.length > ids.length ? ` and ${checks.length - ids.length} more` : '';
    return prose(label, `${ids.join(', ')}${more}: ${reason}`, style, paint);
  });
}

function byReason(run: RunResult, status: Status, style: Style): string[] {
  return listed(STATUS_WORDS[status], checksByReason(run, status), style, style.status[status]);
}

/** Without the checks of which a cause has said why they were not judged to the end. */
function withoutTold(run: RunResult, causes: readonly Cause[]): RunResult {
  const isTold = (check: CheckResult): boolean =>
    causes.some(
      ({ requirements, checks, findings }) =>
        requirements.some((id) => isBlockedBy(check, id)) ||
        (findings[0].failure?.crashed && checks.includes(check.id)),
    );
  return { ...run, checks: run.checks.filter((check) => !isTold(check)) };
}

/** What stands between a run and a clean pass: its failures, its baseline, and why it ended early. */
export function runProblems(run: RunResult, style: Style): Block[] {
  const shown = causesOf(run).filter(({ status }) => style.verbose || status !== 'known');
  const excuses = findingsWith(run, 'known').map(
    (check) => `${check.id}, ${describeBroken(check)}${check.reason ? `: ${check.reason}` : ''}`,
  );
  const known = [...new Set(excuses)].flatMap((text) => prose('known', text, style, style.status.known));
  const unjudged = listed('unjudged', unjudgedChecks(withoutTold(run, shown)), style, style.status['not-run']);
  const stale = (run.staleBaseline ?? []).flatMap((entry) =>
    prose('stale', `${entry.check} ${describeStale(entry)}`, style, style.status.fail),
  );
  // Not wrapped: the message may quote what the target sent, or give a command.
  const message = run.message ? indent(visibleLines(run.message.trimEnd())) : [];
  const blocks = shown.flatMap((cause) => causeBlocks(cause, run, style));
  return [...blocks, [...known, ...stale, ...unjudged, ...byReason(run, 'not-run', style)], message].filter(
    (b) => b.length > 0,
  );
}

/** All about one run but its verdict. */
export function runBlocks(run: RunResult, style: Style): Block[] {
  const opening = [
    runHeading(run, style),
    ...run.notes.flatMap((note) => prose('note', note, style)),
    ...(style.verbose ? everyCheck(run, style) : byReason(withoutTold(run, causesToFix(run)), 'skip', style)),
  ];
  return [opening, ...runProblems(run, style)];
}
