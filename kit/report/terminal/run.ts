import { count, groupBy, visible, visibleLines } from '../../base/index.js';
import type { CheckResult, RunResult, Status } from '../../result/result.js';
import type { TraceEvent } from '../../session/trace.js';
import {
  brokenSentence,
  describeBroken,
  describeEvent,
  factsOf,
  groupFindings,
  labelled,
  withCommandsOnce,
} from '../finding.js';
import { protocolLabel, STATUS_WORDS } from '../labels.js';
import { brokenId } from '../requirements.js';
import { plainSentence } from '../sentence.js';
import { checksByReason, describeStale, findingsWith, unjudgedChecks } from '../summary.js';
import { clip, firstLine, formatDuration } from '../text.js';
import { indent, type Style, widest } from './style.js';

/** Lines that belong together. Blocks are printed with a blank line between them. */
export type Block = readonly string[];

/** The failures of one check under one requirement. */
type Finding = readonly [CheckResult, ...CheckResult[]];

const MACHINE_CHECK = /^(states|transitions)\//;
const LONGEST_FACT = 2000;
const LONGEST_BRIEF = 160;
const MOST_IN_FULL = 3;
const MOST_IDS = 4;
const VALUE_COLUMN = 12;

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

function conversation(events: readonly TraceEvent[], style: Style): string[] {
  return events.map((event) => {
    const when = style.dim(`${formatDuration(event.atMs).padStart(7)}  #${event.connection}`);
    const what = describeEvent(event);
    return `${when} ${event.from} ${event.kind === 'data' ? `${style.dim('sends')} ${what}` : style.dim(what)}`;
  });
}

function details(check: CheckResult, style: Style): string[] {
  const wrapped = (line: string): string[] => style.wrap(line, VALUE_COLUMN);
  const barred = (line: string): string => `${style.dim('|')} ${line}`;
  const facts = factsOf(check, style.verbose ? undefined : LONGEST_FACT).flatMap(({ label, lines }) => {
    if (label === 'note') return labelled(label, lines.flatMap(wrapped), style.dim);
    if (label === 'output') return labelled(label, lines.map(barred), style.dim);
    return labelled(label, label === 'actual' ? lines.map(style.status[check.status]) : lines, style.dim);
  });
  return [
    ...facts,
    ...labelled('trace', style.verbose ? conversation(check.failure?.conversation ?? [], style) : [], style.dim),
    ...labelled('reproduce', check.reproduce ? [visible(check.reproduce)] : [], style.dim),
  ];
}

const brief = (text: string): string => visible(clip(firstLine(text), LONGEST_BRIEF));

/** For a failure that is one of many. The first shows what was expected of them. */
function inBrief({ failure, reproduce }: CheckResult, first: CheckResult, style: Style): string[] {
  const { defect, input = '', actual = '' } = failure ?? {};
  const lines = [...(defect ? [visible(defect)] : []), `${brief(input)} ${style.dim('got')} ${brief(actual)}`];
  return [
    ...labelled('also', lines, style.dim),
    ...labelled('reproduce', reproduce && reproduce !== first.reproduce ? [visible(reproduce)] : [], style.dim),
  ];
}

function eachFailure(group: Finding, style: Style): string[] {
  const [first, ...others] = group;
  if (!style.verbose && group.length > MOST_IN_FULL) {
    return indent([...details(first, style), ...others.flatMap((part) => inBrief(part, first, style))]);
  }
  return withCommandsOnce(group).flatMap((part, at) => [...(at > 0 ? [''] : []), ...indent(details(part, style))]);
}

function finding(group: Finding, run: RunResult, style: Style): Block {
  const [check] = group;
  const paint = style.status[check.status];
  const sentence = visible(plainSentence(brokenSentence(check, run)));
  const crashed = group.some(({ failure }) => failure?.crashed) ? `  ${paint('crashed')}` : '';
  const several = group.length > 1 ? `  ${count(group.length, 'failure')}` : '';
  return [
    `${style.bold(`${paint(check.status.toUpperCase())}  ${visible(check.id)}`)}  ${visible(describeBroken(check))}${crashed}${several}`,
    ...indent(sentence ? style.wrap(sentence, 2) : []),
    ...eachFailure(group, style),
  ];
}

/** One defect of a server can fail the checks of many states. After the first few, each gets a line. */
function findings(shown: readonly CheckResult[], run: RunResult, style: Style): Block[] {
  const kinOf = (group: Finding): unknown =>
    MACHINE_CHECK.test(group[0].id) && !style.verbose ? `${group[0].status} ${brokenId(group[0])}` : group;
  return [...groupBy(groupFindings(shown), kinOf).values()].flatMap((kin) => {
    const inFull = kin.length > MOST_IN_FULL ? kin.slice(0, 1) : kin;
    const rest = kin.slice(inFull.length);
    return [...inFull.map((group) => finding(group, run, style)), ...(rest.length > 0 ? [alike(rest, style)] : [])];
  });
}

function alike(groups: readonly Finding[], style: Style): Block {
  const checks = groups.map(([check]) => check);
  const [first] = checks as [CheckResult];
  const width = widest(checks.map(({ id }) => visible(id)));
  const heading = `${style.status[first.status](first.status.toUpperCase())}  ${count(checks.length, 'more check')}`;
  return [
    `${style.bold(heading)}  ${visible(describeBroken(first))}  ${style.dim('--verbose shows each in full')}`,
    ...checks.map(({ id, failure }) => {
      const crashed = failure?.crashed ? `  ${style.status[first.status]('crashed')}` : '';
      return `  ${visible(id).padEnd(width)}  ${style.dim('got')} ${brief(failure?.actual ?? '')}${crashed}`;
    }),
  ];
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

/** What stands between a run and a clean pass: its failures, its baseline, and why it ended early. */
export function runProblems(run: RunResult, style: Style): Block[] {
  const shown = style.verbose ? findingsWith(run, 'known', 'warn', 'fail') : findingsWith(run, 'warn', 'fail');
  const excuses = findingsWith(run, 'known').map(
    (check) => `${check.id}, ${describeBroken(check)}${check.reason ? `: ${check.reason}` : ''}`,
  );
  const known = [...new Set(excuses)].flatMap((text) => prose('known', text, style, style.status.known));
  const unjudged = listed('unjudged', unjudgedChecks(run), style, style.status['not-run']);
  const stale = (run.staleBaseline ?? []).flatMap((entry) =>
    prose('stale', `${entry.check} ${describeStale(entry)}`, style, style.status.fail),
  );
  // Not wrapped: the message may quote what the target sent, or give a command.
  const message = run.message ? indent(visibleLines(run.message.trimEnd())) : [];
  const blocks = findings(shown, run, style);
  return [...blocks, [...known, ...stale, ...unjudged, ...byReason(run, 'not-run', style)], message].filter(
    (b) => b.length > 0,
  );
}

/** All about one run but its verdict. */
export function runBlocks(run: RunResult, style: Style): Block[] {
  const opening = [
    runHeading(run, style),
    ...run.notes.flatMap((note) => prose('note', note, style)),
    ...(style.verbose ? everyCheck(run, style) : byReason(run, 'skip', style)),
  ];
  return [opening, ...runProblems(run, style)];
}
