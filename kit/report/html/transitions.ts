import type { RunResult } from '../../result/result.js';
import { type Content, html, joined } from '../page/markup.js';
import { code, table } from '../page/parts.js';
import { coverageOf, coverageRows, describeCoverage } from '../transitions.js';
import { mark } from './status.js';

/** Which transitions the runs of one protocol covered. It is folded when they covered all. */
export function transitionsTable(runs: readonly RunResult[], opening = ''): Content {
  const coverage = coverageOf(runs);
  if (coverage.length === 0) return undefined;
  const rows = coverageRows(coverage);
  const cells = rows.map(({ from, operations, to, isCovered, answer }) => [
    code(from),
    joined(operations.map(code), ' '),
    code(to),
    html`<span aria-hidden="true">${mark(isCovered ? 'pass' : 'not-run')}</span> ${answer}`,
  ]);
  return html`<details class="transitions group"${rows.some(({ isCovered }) => !isCovered) && html` open`}>
    <summary>${opening}${describeCoverage(coverage)}</summary>
    ${table(['From', 'Operations', 'To', 'Covered'], cells)}</details>`;
}
