import { count, groupBy, visible, visibleLines } from '../base/index.js';
import { type Cause, causesOf, withoutParts } from '../result/causes.js';
import { splitByFailure } from '../result/failures.js';
import { brokenId } from '../result/requirements.js';
import type { CheckResult, Failure, RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import type { TraceEvent } from '../session/trace.js';
import { runLabel } from './labels.js';
import { answerLines, showsRequestsWhole } from './oracle.js';
import { plainSentence } from './sentence.js';
import { describeStale, describeVerdict } from './summary.js';
import { clip, firstLine } from './text.js';
import { timelineLines } from './timeline.js';

/** One labelled part of a failure. Its lines are safe to print. */
export interface Fact {
  readonly label:
    | 'input'
    | 'answers'
    | 'history'
    | 'expected'
    | 'actual'
    | 'also'
    | 'message'
    | 'note'
    | 'output'
    | 'baseline'
    | 'defect'
    | 'also in'
    | 'breaks'
    | 'blocks';
  readonly lines: readonly string[];
}

/** The facts that are words, and not data whose spaces and lines matter. */
export const PROSE: readonly Fact['label'][] = ['defect', 'note', 'baseline', 'breaks', 'also in', 'blocks'];

const LABEL_WIDTH = 10;
const SHOWN_OTHERS = 6;
const MOST_NAMED = 20;
const LONGEST_OTHER = 120;

/** What a check's failure consists of, in the order that every report shows it. With a `cause`, it stands for all of that. */
export function factsOf(check: CheckResult, limit = Number.POSITIVE_INFINITY, cause?: Cause): Fact[] {
  const { failure } = check;
  const fact = (label: Fact['label'], text: string | undefined): Fact[] =>
    text === undefined ? [] : [{ label, lines: visibleLines(text === '' ? '(empty)' : clip(text, limit)) }];
  const drawn = (label: Fact['label'], lines: string[] | undefined): Fact[] => (lines ? [{ label, lines }] : []);
  if (!failure) return [...fact('message', check.message), ...fact('baseline', check.reason)];
  const others = cause?.findings.slice(1).flatMap((each) => each.failure ?? []) ?? [];
  return [
    ...fact('defect', failure.defect),
    ...fact('input', failure.answers && showsRequestsWhole(failure) ? undefined : failure.input),
    ...drawn('answers', failure.answers && answerLines(failure.answers)),
    ...fact('expected', failure.expected),
    ...fact('actual', failure.actual),
    ...drawn('history', failure.history && timelineLines(failure.history)),
    ...fact('also', cause?.isCertain ? undefined : otherInputs(failure, others)),
    ...fact('note', failure.note),
    ...fact(
      'output',
      failure.output?.replaceAll('\r\n', '\n').replaceAll('\t', '    ').trimEnd().slice(-limit) || undefined,
    ),
    ...fact('baseline', check.reason),
    ...fact('breaks', named(cause?.requirements.slice(1))?.concat(' too')),
    ...fact('also in', named(cause?.checks.slice(1))),
    ...fact('blocks', named(cause?.blocks, SHOWN_OTHERS)),
  ];
}

function named(ids: readonly string[] = [], most = MOST_NAMED): string | undefined {
  const more = ids.length > most ? ` and ${count(ids.length - most, 'more check')}` : '';
  return ids.length > 0 ? ids.slice(0, most).join(', ') + more : undefined;
}

/** Of a long conversation the end is kept, because that is what failed. */
function onOneLine(input: string): string {
  const lines = withoutParts(input).split('\n');
  const whole = lines.join('; ');
  return whole.length > LONGEST_OTHER && lines.length > 1
    ? `…; ${clip(lines.at(-1) ?? '', LONGEST_OTHER)}`
    : clip(whole, LONGEST_OTHER);
}

/** Two defects can share a symptom, so the other inputs that show it are given too, or a spread of them. */
function otherInputs(failure: Failure, others: readonly Failure[]): string | undefined {
  const cases = [...others, ...[failure, ...others].flatMap(({ edges = [] }) => edges.slice(1))];
  const distinct = [...groupBy([failure, ...cases], ({ input }) => onOneLine(input))].slice(1);
  const shown = distinct.filter((_, at) => at % Math.ceil(distinct.length / SHOWN_OTHERS) === 0);
  const lines = shown.map(([input, [first]]) => `${input} got ${clip(firstLine(first?.actual ?? ''), LONGEST_OTHER)}`);
  const rest = distinct.length - shown.length;
  return [...lines, ...(rest > 0 ? [`(and ${count(rest, 'more input')})`] : [])].join('\n') || undefined;
}

/** The sentence that a check broke, as inline Markdown. Empty if the report does not hold it. */
export function brokenSentence(check: CheckResult, run: RunResult): string {
  const id = brokenId(check);
  return run.requirements.find((requirement) => requirement.id === id)?.text ?? '';
}

/** Such as `HYP-ERR-MISSING (MUST)`. */
export function describeBroken(check: CheckResult): string {
  return `${brokenId(check) ?? 'no requirement'} (${check.level})`;
}

/** Such as `fails 3 checks, blocks 12`. */
export function describeReach({ status, checks, blocks }: Cause): string {
  const own = `${status === 'warn' ? 'warns in' : 'fails'} ${count(checks.length, 'check')}`;
  return blocks.length > 0 ? `${own}, blocks ${blocks.length}` : own;
}

/** The causes that the baseline does not excuse. */
export const causesToFix = (run: RunResult): Cause[] => causesOf(run).filter(({ status }) => status !== 'known');

/** Puts the label before the first line and indents the rest. */
export function labelled(label: string, lines: readonly string[], paint = (text: string): string => text): string[] {
  return lines.map((line, index) => (index === 0 ? paint(label.padEnd(LABEL_WIDTH)) : ' '.repeat(LABEL_WIDTH)) + line);
}

/** The facts and the command that repeats them, as aligned lines. */
export function factLines(check: CheckResult, limit?: number, cause?: Cause): string[] {
  return [
    ...factsOf(check, limit, cause).flatMap(({ label, lines }) => labelled(label, lines)),
    ...labelled('reproduce', check.reproduce ? [visible(check.reproduce)] : []),
  ];
}

/** The broken requirement with its sentence, safe to print. */
export function headingOf(check: CheckResult, run: RunResult): string {
  return visible(`${describeBroken(check)} ${plainSentence(brokenSentence(check, run))}`.trimEnd());
}

/** Every failure of a check as plain text, and what it left unjudged. */
export function findingText(check: CheckResult, run: RunResult, limit?: number): string {
  const findings = splitByFailure(check, run).map((part) => {
    const excused = part.status === 'known' && check.status !== 'known' ? 'Known: ' : '';
    return [excused + headingOf(part, run), ...factLines(part, limit)].join('\n');
  });
  return [...findings, ...unjudgedText(check)].join('\n\n');
}

/** One sentence, or none if the check judged all that it cites. */
export function unjudgedText({ unjudged }: CheckResult): string[] {
  return unjudged === undefined ? [] : [visible(`Not judged to the end: ${unjudged}`)];
}

export function eventSize(event: TraceEvent): number {
  return event.length ?? Math.floor((event.hex?.length ?? 0) / 2);
}

/** One event of a conversation in words, safe to print. */
export function describeEvent(event: TraceEvent): string {
  if (event.kind === 'data') return visible(event.text || event.hex || count(eventSize(event), 'byte'));
  return { open: 'connects', close: 'closes', reset: 'resets the connection' }[event.kind];
}

/** A reason why a run did not pass that is no check's failure. */
export interface RunFault {
  readonly id: string;
  readonly kind: 'error' | 'failure';
  readonly message: string;
}

/** With the checks that fail the run, these make sure that a run that did not pass shows something red. */
export function runFaults(run: RunResult): RunFault[] {
  const faults = (run.staleBaseline ?? []).map((entry): RunFault => {
    return { id: `baseline/${entry.check}`, kind: 'failure', message: `${entry.check} ${describeStale(entry)}` };
  });
  const explained = faults.length > 0 || run.checks.some((check) => isFailing(check, run.strict));
  if (run.verdict === 'pass' || (run.verdict === 'fail' && explained)) return faults;
  const message = run.message?.trimEnd() || `${runLabel(run)} ${describeVerdict(run)}`;
  return [...faults, { id: 'verdict', kind: run.verdict === 'error' ? 'error' : 'failure', message }];
}
