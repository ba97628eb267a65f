import { disarm, visible } from '../base/index.js';
import type { Report, RunResult } from '../result/result.js';
import { overallVerdict } from '../result/verdict.js';
import { protocolLabel, runLabel, runsByProtocol, VERDICT_WORDS } from './labels.js';
import {
  describeCounts,
  describeEffort,
  describeOutcome,
  describeRuns,
  describeScore,
  describeVerdict,
} from './summary.js';
import { toFixBlock } from './terminal/cause.js';
import { matrixBlocks, shortLabels } from './terminal/matrix.js';
import { operationsBlock } from './terminal/oracle.js';
import { runBlocks, runHeading, runProblems } from './terminal/run.js';
import { type Block, createStyle, padded, type Style, type TerminalOptions, widest } from './terminal/style.js';
import { coverageLine } from './terminal/transitions.js';
import { formatDuration } from './text.js';

export type { TerminalOptions };

// Beyond this many targets of one protocol, their failures in full would bury the matrix.
const MOST_DETAILED = 4;

function oneRun(run: RunResult, style: Style): Block[] {
  const counts = run.checks.length > 0 ? [`${describeCounts(run)}; ${style.dim(describeEffort(run))}`] : [];
  const label = run.role === 'client' ? 'The program' : runLabel(run);
  const verdict = `${style.verdict(run.verdict)}  ${visible(`${label} ${describeVerdict(run)}`)}`;
  return [
    ...runBlocks(run, style),
    operationsBlock(run, style),
    toFixBlock(run, style),
    [...coverageLine([run], style), ...counts, verdict],
  ];
}

function details(runs: readonly RunResult[], style: Style): Block[] {
  if (style.verbose)
    return runs.flatMap((run) => [...runBlocks(run, style), operationsBlock(run, style), toFixBlock(run, style)]);
  if (runs.length > MOST_DETAILED) return [];
  return runs.flatMap((run) => {
    const problems = runProblems(run, style);
    return problems.length > 0
      ? [[runHeading(run, style)], ...problems, operationsBlock(run, style), toFixBlock(run, style)]
      : [];
  });
}

function lineEach(runs: readonly RunResult[], style: Style): Block {
  const protocols = runs.map((run) => visible(protocolLabel(run)));
  const protocolWidth = new Set(protocols).size > 1 ? widest(protocols) + 2 : 0;
  const verdictWidth = widest(runs.map((run) => VERDICT_WORDS[run.verdict]));
  const labels = shortLabels(runs);
  const labelWidth = widest(labels);
  const scores = runs.map(describeScore);
  const scoreWidth = widest(scores);
  return runs.map((run, index) => {
    const protocol = protocolWidth > 0 ? style.bold((protocols[index] ?? '').padEnd(protocolWidth)) : '';
    const stale = run.staleBaseline?.length ? ', stale baseline' : '';
    const outcome =
      run.verdict === 'error' && run.message
        ? visible(describeOutcome(run))
        : `${describeCounts(run)}${stale}; ${style.dim(formatDuration(run.durationMs))}`;
    return `  ${style.verdict(run.verdict, verdictWidth)}  ${protocol}${padded(labels[index] ?? '', labelWidth)}  ${padded(scores[index] ?? '', scoreWidth)}  ${outcome}`;
  });
}

function manyRuns(report: Report, style: Style): Block[] {
  const groups = [...runsByProtocol(report)];
  const abridged = groups.some(([, runs]) => runs.length > MOST_DETAILED && runs.some((run) => run.verdict !== 'pass'));
  return [
    ...groups.flatMap(([, runs]) => details(runs, style)),
    ...groups.flatMap(([protocol, runs]) => (runs.length > 1 ? matrixBlocks(protocol, runs, style) : [])),
    groups.flatMap(([protocol, runs]) => coverageLine(runs, style, `${protocol}: `)),
    lineEach(report.runs, style),
    abridged && !style.verbose ? [style.dim('For each failure in full, add --verbose or --html FILE.')] : [],
    [`${style.verdict(overallVerdict(report))}  ${describeRuns(report.runs)}`],
  ];
}

/** The report as a person reads it in a terminal or a CI log. The verdict is the last line. */
export function renderTerminal(report: Report, options: TerminalOptions = {}): string {
  const style = createStyle(options);
  const [only, ...others] = report.runs;
  const blocks = only && others.length === 0 ? oneRun(only, style) : manyRuns(report, style);
  const texts = blocks.filter((block) => block.length > 0).map((block) => block.map(disarm).join('\n'));
  return `${texts.join('\n\n')}\n`;
}
