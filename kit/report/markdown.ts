import { count, disarm, longerFence, visible, visibleLines } from '../base/index.js';
import type { Cause } from '../result/causes.js';
import { brokenId } from '../result/requirements.js';
import type { Report, RunResult, Status } from '../result/result.js';
import { overallVerdict } from '../result/verdict.js';
import { brokenSentence, causesToFix, describeReach, factLines } from './finding.js';
import { protocolLabel, runLabel, runsByProtocol, STATUS_WORDS, VERDICT_WORDS } from './labels.js';
import { buildMatrix, ranked } from './matrix.js';
import { operationRows } from './oracle.js';
import { sentenceParts } from './sentence.js';
import {
  checksByReason,
  checksWith,
  describeCounts,
  describeEffort,
  describeOutcome,
  describeRuns,
  describeScore,
  describeStale,
  describeVerdict,
  findingsWith,
  unjudgedChecks,
} from './summary.js';
import { clip } from './text.js';
import { coverageOf, coverageRows, describeCoverage } from './transitions.js';

// GitHub refuses a comment above 65,536 characters.
const MOST_BYTES = 60_000;
const LONGEST_FACT = 1000;
const MOST_COLUMNS = 8;
const ICONS = { pass: '✅', fail: '❌', error: '⛔', warn: '⚠️', known: '📌', skip: '➖', 'not-run': '❔' } as const;

/** Only in code does GitHub leave mentions, issue numbers and addresses alone, so all that a peer wrote goes there. */
function code(text: string): string {
  const safe = visible(clip(text, 300)) || ' ';
  const fence = longerFence(safe, 1);
  return fence.length > 1 ? `${fence} ${safe} ${fence}` : `\`${safe}\``;
}

function fenced(lines: readonly string[]): string {
  const text = lines.join('\n');
  const fence = longerFence(text, 3);
  return `${fence}text\n${text}\n${fence}`;
}

function prose(text: string): string {
  return visible(clip(text, LONGEST_FACT)).replace(/[\\`*_[\]<>&|~#$!@]|^[-+=]|:(?=\/)/g, '\\$&');
}

function tableRows(header: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.map((c) => c.replaceAll('|', '\\|')).join(' | ')} |\n`;
  return [`\n${line(header)}${line(header.map(() => '---'))}`, ...rows.map(line)];
}

const block = (text: string): string => `\n${text}\n`;

function finding(cause: Cause, run: RunResult): string {
  const [check] = cause.findings;
  const parts = sentenceParts(brokenSentence(check, run));
  const sentence = parts.map((part) => (part.code ? code(part.text) : prose(part.text))).join('');
  return [
    `#### ${ICONS[check.status]} ${code(check.id)}`,
    `> **${check.level}** ${code(brokenId(check) ?? '')} ${sentence}`.trimEnd(),
    fenced(factLines(check, LONGEST_FACT, cause)),
  ]
    .map(block)
    .join('');
}

function remarks(run: RunResult): string[] {
  const reasons = (status: Status): string[] =>
    [...checksByReason(run, status)].map(
      ([reason, { length }]) => `${ICONS[status]} ${count(length, 'check')} ${STATUS_WORDS[status]}: ${code(reason)}`,
    );
  return [
    ...(run.staleBaseline ?? []).map(
      (entry) =>
        `${ICONS.fail} ${code(entry.check)} ${entry.defect ? code(describeStale(entry)) : describeStale(entry)}`,
    ),
    ...new Set(
      findingsWith(run, 'known').map(
        ({ id, reason }) => `${ICONS.known} ${code(id)} is a known failure${reason ? `: ${code(reason)}` : ''}`,
      ),
    ),
    ...[...unjudgedChecks(run)].map(
      ([reason, checks]) =>
        `${ICONS['not-run']} ${checks.map(({ id }) => code(id)).join(', ')} not judged to the end: ${code(reason)}`,
    ),
    ...reasons('not-run'),
    ...reasons('skip'),
    ...run.notes.map((note) => `Note: ${code(note)}`),
  ].map((item, index) => `${index === 0 ? '\n' : ''}- ${item}\n`);
}

function toFix(causes: readonly Cause[]): string[] {
  const items = causes.map(
    (cause, at) =>
      `${at + 1}. ${ICONS[cause.status]} ${code(cause.requirements[0] ?? '')} ${code(cause.summary)} (${describeReach(cause)})\n`,
  );
  return items.length > 0 ? [`${block('**To fix, in this order:**')}\n`, ...items] : [];
}

/** The list of what to fix stands above the failures, because a long report loses its end. */
function runParts(run: RunResult, heading: string): string[] {
  const causes = causesToFix(run);
  const verdict = `${ICONS[run.verdict]} ${VERDICT_WORDS[run.verdict]}`;
  return [
    block(`${heading} ${verdict}: ${code(runLabel(run))} ${prose(describeVerdict(run))}`),
    block(`${describeCounts(run)}; ${describeEffort(run)}; seed ${run.seed}.`),
    ...(run.message ? [block(fenced(visibleLines(clip(run.message.trimEnd(), 2 * LONGEST_FACT))))] : []),
    ...toFix(causes),
    ...causes.map((cause) => finding(cause, run)),
    ...remarks(run),
    ...operationParts(run),
  ];
}

function operationParts({ oracle }: RunResult): string[] {
  if (!oracle) return [];
  const rows = operationRows(oracle).map(({ status, words, names }) => [
    `${ICONS[status]} ${words}`,
    String(names.length),
    names.map(code).join(' '),
  ]);
  return [
    block(`Compared with the oracle at ${code(oracle.target)}:`),
    ...tableRows(['Answers', 'Count', 'Operations'], rows),
  ];
}

function matrixParts(protocol: string, runs: readonly RunResult[]): string[] {
  const rows = ranked(buildMatrix(runs)).filter((row) => row.broken > 0);
  if (runs.length < 2 || rows.length === 0) return [];
  const narrow = runs.length <= MOST_COLUMNS;
  const header = ['Requirement', 'Level', ...(narrow ? runs.map((run) => code(runLabel(run))) : ['Broken by'])];
  const body = rows.map(({ requirement, cells, broken }) => [
    code(requirement.id),
    requirement.level,
    ...(narrow
      ? cells.map((cell) => (cell ? `${ICONS[cell]} ${cell}` : ''))
      : [`${broken} of ${count(runs.length, 'target')}`]),
  ]);
  return [block(`### Broken requirements of ${code(protocol)}`), ...tableRows(header, body)];
}

function transitionParts(protocol: string, runs: readonly RunResult[]): string[] {
  const coverage = coverageOf(runs);
  if (coverage.length === 0) return [];
  const body = coverageRows(coverage).map(({ from, operations, to, isCovered, answer }) => [
    code(from),
    operations.map(code).join(' '),
    code(to),
    `${ICONS[isCovered ? 'pass' : 'not-run']} ${answer}`,
  ]);
  return [
    block(`### ${code(protocol)}: ${describeCoverage(coverage)}`),
    ...tableRows(['From', 'Operations', 'To', 'Covered'], body),
  ];
}

function manyRuns(report: Report): string[] {
  const verdict = overallVerdict(report);
  const rows = report.runs.map((run) => [
    `${ICONS[run.verdict]} ${VERDICT_WORDS[run.verdict]}`,
    code(runLabel(run)),
    code(protocolLabel(run)),
    describeScore(run),
    run.verdict === 'error' ? code(describeOutcome(run)) : describeCounts(run),
  ]);
  const troubled = report.runs.filter(
    (run) => run.verdict !== 'pass' || checksWith(run, 'warn', 'known').length > 0 || unjudgedChecks(run).size > 0,
  );
  return [
    block(`## ${ICONS[verdict]} ${VERDICT_WORDS[verdict]}: ${describeRuns(report.runs)}`),
    ...(rows.length > 0 ? tableRows(['Verdict', 'Target', 'Protocol', 'Score', 'Checks'], rows) : []),
    ...[...runsByProtocol(report)].flatMap(([protocol, runs]) => matrixParts(protocol, runs)),
    ...troubled.flatMap((run) => runParts(run, '###')),
  ];
}

/** GitHub-flavoured Markdown that fits in one comment. The verdict is the first line. */
export function renderMarkdown(report: Report): string {
  const [only, ...others] = report.runs;
  let text = '';
  let bytes = 0;
  const parts = [
    ...(only && others.length === 0 ? runParts(only, '##') : manyRuns(report)),
    ...[...runsByProtocol(report)].flatMap(([protocol, runs]) => transitionParts(protocol, runs)),
  ];
  for (const part of parts) {
    const safe = part.split('\n').map(disarm).join('\n');
    bytes += Buffer.byteLength(safe);
    if (bytes > MOST_BYTES) {
      text += block('*The rest is left out to fit a comment. The HTML and JSON reports hold everything.*');
      break;
    }
    text += safe;
  }
  return text.trimStart();
}
