import { visible } from '../base/index.js';
import type { MustTally, Report } from '../result/result.js';
import { mustsOf } from '../result/summary.js';
import { protocolLabel, runLabel, STATUS_WORDS, STATUSES } from './labels.js';
import { buildMatrix } from './matrix.js';
import { checksWith, percentOf } from './summary.js';
import { firstLine } from './text.js';

// A spreadsheet runs a cell that starts like this. Some locales split at `;` whatever the quotes say.
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

function field(value: string | number): string {
  if (typeof value === 'number') return String(value);
  const text = visible(value).replace(FORMULA, "$1'");
  return /[",;]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const scoreCells = (musts: MustTally): number[] => [percentOf(musts), musts.met, musts.required];

/** The matrix as RFC 4180 CSV: a row an implementation, a column a requirement. */
export function renderCsv({ runs }: Report): string {
  const matrix = buildMatrix(runs);
  const header = [
    ...['name', 'target', 'protocol', 'verdict', 'message'],
    ...STATUSES.map((status) => STATUS_WORDS[status]),
    ...['score %', 'MUSTs met', 'MUSTs required'],
    ...matrix.map(({ requirement }) => requirement.id),
  ];
  const rows = runs.map((run, index) => [
    ...[runLabel(run), run.target, protocolLabel(run), run.verdict, firstLine(run.message ?? '')],
    ...STATUSES.map((status) => checksWith(run, status).length),
    ...scoreCells(mustsOf(run)),
    ...matrix.map(({ cells }) => cells[index] ?? ''),
  ]);
  return [header, ...rows].map((row) => `${row.map(field).join(',')}\r\n`).join('');
}
