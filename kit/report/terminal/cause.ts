import { visible } from '../../base/index.js';
import type { Cause } from '../../result/causes.js';
import type { CheckResult, RunResult } from '../../result/result.js';
import type { TraceEvent } from '../../session/trace.js';
import {
  brokenSentence,
  causesToFix,
  describeBroken,
  describeEvent,
  describeReach,
  factsOf,
  labelled,
  PROSE,
} from '../finding.js';
import { plainSentence } from '../sentence.js';
import { clip, formatDuration } from '../text.js';
import { type Block, indent, type Style, VALUE_COLUMN } from './style.js';

const LONGEST_FACT = 2000;
const LONGEST_SUMMARY = 120;

function conversation(events: readonly TraceEvent[], style: Style): string[] {
  return events.map((event) => {
    const when = style.dim(`${formatDuration(event.atMs).padStart(7)}  #${event.connection}`);
    const what = describeEvent(event);
    return `${when} ${event.from} ${event.kind === 'data' ? `${style.dim('sends')} ${what}` : style.dim(what)}`;
  });
}

function details(check: CheckResult, style: Style, cause: Cause | undefined): string[] {
  const wrapped = (line: string): string[] => style.wrap(line, VALUE_COLUMN);
  const barred = (line: string): string => `${style.dim('|')} ${line}`;
  const facts = factsOf(check, style.verbose ? undefined : LONGEST_FACT, cause).flatMap(({ label, lines }) => {
    if (PROSE.includes(label)) return labelled(label, lines.flatMap(wrapped), style.dim);
    if (label === 'output') return labelled(label, lines.map(barred), style.dim);
    return labelled(label, label === 'actual' ? lines.map(style.status[check.status]) : lines, style.dim);
  });
  return [
    ...facts,
    ...labelled('trace', style.verbose ? conversation(check.failure?.conversation ?? [], style) : [], style.dim),
    ...labelled('reproduce', check.reproduce ? [visible(check.reproduce)] : [], style.dim),
  ];
}

function finding(check: CheckResult, run: RunResult, style: Style, cause?: Cause): Block {
  const paint = style.status[check.status];
  const sentence = visible(plainSentence(brokenSentence(check, run)));
  const crashed = check.failure?.crashed ? `  ${paint('crashed')}` : '';
  return [
    `${style.bold(`${paint(check.status.toUpperCase())}  ${visible(check.id)}`)}  ${visible(describeBroken(check))}${crashed}`,
    ...indent([...(sentence ? style.wrap(sentence, 2) : []), ...details(check, style, cause)]),
  ];
}

/** A cause by its smallest input. Under `--verbose` its other failures follow in full. */
export function causeBlocks(cause: Cause, run: RunResult, style: Style): Block[] {
  const [example, ...others] = cause.findings;
  return [
    finding(example, run, style, cause),
    ...(style.verbose ? others.map((each) => finding(each, run, style)) : []),
  ];
}

/** What a reader sees when the output has scrolled past. */
export function toFixBlock(run: RunResult, style: Style): Block {
  const causes = causesToFix(run);
  const width = String(causes.length).length + 4;
  const firstWarning = causes.findIndex(({ status }) => status === 'warn');
  const items = causes.flatMap((cause, at) => {
    const text = `${cause.requirements[0] ?? cause.checks[0]}  ${clip(cause.summary, LONGEST_SUMMARY)} (${describeReach(cause)})`;
    const number = style.status[cause.status](`${at + 1}. `.padStart(width));
    return [...(at === firstWarning && at > 0 ? [style.bold('Then the warnings:')] : []), number + visible(text)];
  });
  return items.length > 0
    ? [style.bold(firstWarning === 0 ? 'Warnings to fix:' : 'To fix, in this order:'), ...items]
    : [];
}
