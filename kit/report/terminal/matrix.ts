import { count, visible } from '../../base/index.js';
import type { RunResult, Status } from '../../result/result.js';
import { runLabel, STATUS_MARKS, STATUS_WORDS, STATUSES } from '../labels.js';
import { buildMatrix, type MatrixRow, ranked } from '../matrix.js';
import { type Block, padded, type Style, widest } from './style.js';

const LONGEST_LABEL = 32;
const KEPT_START = 12;

function shortened(label: string): string {
  const characters = [...label];
  if (characters.length > LONGEST_LABEL) characters.splice(KEPT_START, characters.length - LONGEST_LABEL + 1, '…');
  return characters.join('');
}

/** Keeps both ends of a long name, since the names of one class often start alike. If that makes two alike, all stay whole. */
export function shortLabels(runs: readonly RunResult[]): string[] {
  const whole = runs.map((run) => visible(runLabel(run)));
  const short = whole.map(shortened);
  return new Set(short).size === new Set(whole).size ? short : whole;
}

function requirementLabel({ requirement }: MatrixRow): string {
  return `${requirement.level.padEnd(6)} ${visible(requirement.id)}`;
}

/** A column a target, while they fit. */
function acrossTargets(rows: readonly MatrixRow[], labels: readonly string[], style: Style): Block[] | undefined {
  const left = widest(rows.map(requirementLabel));
  const widths = labels.map((label) => widest([label, 'not-run']));
  if (widths.reduce((sum, width) => sum + width + 2, left + 2) > style.columns) return undefined;
  const line = (head: string, cells: readonly string[]): string =>
    `  ${[head.padEnd(left), ...cells].join('  ')}`.trimEnd();
  const pad = (text: string, column: number): string => padded(text, widths[column] ?? 0);
  const cell = (status: Status | undefined, column: number): string =>
    status ? style.status[status](pad(status, column)) : pad('', column);
  return [
    [style.bold(line('', labels.map(pad))), ...rows.map((row) => line(requirementLabel(row), row.cells.map(cell)))],
  ];
}

/** A line a target and a numbered column a requirement, in as many panels as the width needs. */
function downTargets(rows: readonly MatrixRow[], labels: readonly string[], style: Style): Block[] {
  const left = widest(labels);
  const step = String(rows.length).length + 1;
  const perPanel = Math.max(1, Math.floor((style.columns - left - 3) / step));
  const mark = (status: Status | undefined): string =>
    ' '.repeat(step - 1) + (status ? style.status[status](STATUS_MARKS[status]) : ' ');
  const panels: Block[] = [];
  for (let start = 0; start < rows.length; start += perPanel) {
    const panel = rows.slice(start, start + perPanel);
    const numbers = panel.map((_, index) => String(start + index + 1).padStart(step)).join('');
    const marks = (run: number): string =>
      rows.some(({ cells }) => cells[run])
        ? panel.map(({ cells }) => mark(cells[run])).join('')
        : style.dim(' not judged');
    const lines = labels.map((label, run) => `  ${padded(label, left)} ${marks(run)}`);
    panels.push([' '.repeat(left + 3) + style.bold(numbers), ...lines.map((line) => line.trimEnd())]);
  }
  const names = widest(rows.map(requirementLabel));
  const key = rows.map((row, index) => {
    const share = style.dim(`broken by ${row.broken} of ${count(labels.length, 'target')}`);
    return ` ${style.bold(String(index + 1).padStart(step))}  ${requirementLabel(row).padEnd(names)}  ${share}`;
  });
  const legend = STATUSES.map((status) => `${style.status[status](STATUS_MARKS[status])} ${STATUS_WORDS[status]}`);
  return [key, ...panels, [`  ${legend.join('  ')}`]];
}

/** Requirements by implementations. Unless verbose, only the requirements that some target broke. */
export function matrixBlocks(protocol: string, runs: readonly RunResult[], style: Style): Block[] {
  const all = buildMatrix(runs);
  if (all.length === 0) return [];
  const rows = style.verbose ? all : ranked(all).filter((row) => row.broken > 0);
  const broken = `${all.filter((row) => row.broken > 0).length} of ${count(all.length, 'requirement')} broken`;
  const heading = `${style.bold(visible(protocol))} on ${count(runs.length, 'target')}: ${broken}`;
  if (rows.length === 0) return [[heading]];
  const labels = shortLabels(runs);
  return [[heading], ...(acrossTargets(rows, labels, style) ?? downTargets(rows, labels, style))];
}
