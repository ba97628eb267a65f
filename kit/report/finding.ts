import { count, groupBy, visible, visibleLines } from '../base/index.js';
import { splitByFailure } from '../result/failures.js';
import type { CheckResult, Failure, RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import type { TraceEvent } from '../session/trace.js';
import { runLabel } from './labels.js';
import { answerLines, showsRequestsWhole } from './oracle.js';
import { brokenId } from './requirements.js';
import { plainSentence } from './sentence.js';
import { describeStale, describeVerdict } from './summary.js';
import { clip } from './text.js';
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
    | 'defect';
  readonly lines: readonly string[];
}

const LABEL_WIDTH = 10;
const SHOWN_EDGES = 6;

/** What a check's failure consists of, in the order that every report shows it. */
export function factsOf(check: CheckResult, limit = Number.POSITIVE_INFINITY): Fact[] {
  const { failure } = check;
  const fact = (label: Fact['label'], text: string | undefined): Fact[] =>
    text === undefined ? [] : [{ label, lines: visibleLines(text === '' ? '(empty)' : clip(text, limit)) }];
  const drawn = (label: Fact['label'], lines: string[] | undefined): Fact[] => (lines ? [{ label, lines }] : []);
  if (!failure) return [...fact('message', check.message), ...fact('baseline', check.reason)];
  return [
    ...fact('defect', failure.defect),
    ...fact('input', failure.answers && showsRequestsWhole(failure) ? undefined : failure.input),
    ...drawn('answers', failure.answers && answerLines(failure.answers)),
    ...fact('expected', failure.expected),
    ...fact('actual', failure.actual),
    ...drawn('history', failure.history && timelineLines(failure.history)),
    ...fact('also', otherEdges(failure)),
    ...fact('note', failure.note),
    ...fact('output', failure.output?.replaceAll('\r\n', '\n').trimEnd().slice(-limit) || undefined),
    ...fact('baseline', check.reason),
  ];
}

/** Two causes can share a symptom, so the other edge cases are shown too, or a spread of them. */
function otherEdges({ edges = [] }: Failure): string | undefined {
  const lines = edges
    .slice(1)
    .map(({ input, actual }) => `${input.replaceAll('\n', '; ')} got ${actual.split('\n')[0]}`);
  const others = [...new Set(lines)];
  const shown = others.filter((_, at) => at % Math.ceil(others.length / SHOWN_EDGES) === 0);
  const rest = others.length - shown.length;
  return [...shown, ...(rest > 0 ? [`(and ${count(rest, 'more edge case')})`] : [])].join('\n') || undefined;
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

/** Puts the label before the first line and indents the rest. */
export function labelled(label: string, lines: readonly string[], paint = (text: string): string => text): string[] {
  return lines.map((line, index) => (index === 0 ? paint(label.padEnd(LABEL_WIDTH)) : ' '.repeat(LABEL_WIDTH)) + line);
}

/** The facts and the command that repeats them, as aligned lines. */
export function factLines(check: CheckResult, limit?: number): string[] {
  return [
    ...factsOf(check, limit).flatMap(({ label, lines }) => labelled(label, lines)),
    ...labelled('reproduce', check.reproduce ? [visible(check.reproduce)] : []),
  ];
}

/** Every failure of a check as plain text, and what it left unjudged. */
export function findingText(check: CheckResult, run: RunResult, limit?: number): string {
  const findings = splitByFailure(check, run).map((part) => {
    const excused = part.status === 'known' && check.status !== 'known' ? 'Known: ' : '';
    const heading = `${excused}${describeBroken(part)} ${plainSentence(brokenSentence(part, run))}`.trimEnd();
    return [visible(heading), ...factLines(part, limit)].join('\n');
  });
  return [...findings, ...unjudgedText(check)].join('\n\n');
}

/** One sentence, or none if the check judged all that it cites. */
export function unjudgedText({ unjudged }: CheckResult): string[] {
  return unjudged === undefined ? [] : [visible(`Not judged to the end: ${unjudged}`)];
}

/** Failures that share their check and requirement, so that a report need say those once. */
export function groupFindings(findings: readonly CheckResult[]): [CheckResult, ...CheckResult[]][] {
  const groups = groupBy(findings, (part) => JSON.stringify([part.id, part.status, brokenId(part)]));
  return [...groups.values()] as [CheckResult, ...CheckResult[]][];
}

/** The findings of a group, each without its command if the next has the same. */
export function withCommandsOnce(group: readonly CheckResult[]): CheckResult[] {
  return group.map((part, at) =>
    part.reproduce === group[at + 1]?.reproduce ? { ...part, reproduce: undefined } : part,
  );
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
