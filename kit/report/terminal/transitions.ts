import { visible } from '../../base/index.js';
import type { RunResult } from '../../result/result.js';
import { coverageOf, describeCoverage, describeTransition } from '../transitions.js';
import type { Style } from './style.js';

const MOST_NAMED = 3;

/** One line for runs of one protocol, or none if it has no states. */
export function coverageLine(runs: readonly RunResult[], style: Style, opening = ''): string[] {
  const rows = coverageOf(runs);
  if (rows.length === 0) return [];
  const missed = rows.filter(({ covered }) => covered === 0).map(describeTransition);
  const named = style.verbose ? missed : missed.slice(0, MOST_NAMED);
  const more = missed.length > named.length ? ` and ${missed.length - named.length} more` : '';
  const rest = missed.length > 0 ? `; not ${named.join(', ')}${more}` : '';
  return style.wrap(visible(`${opening}${describeCoverage(rows)}${rest}`), 0);
}
