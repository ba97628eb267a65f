import { visible } from '../../base/index.js';
import type { RunResult } from '../../result/result.js';
import { operationRows } from '../oracle.js';
import type { Style } from './style.js';

const NAMES_COLUMN = 21;

/** The table of operations. Empty for a run without an oracle. */
export function operationsBlock({ oracle }: RunResult, style: Style): string[] {
  const rows = oracle ? operationRows(oracle) : [];
  const lines = rows.flatMap(({ status, words, names }) => {
    const label = style.status[status](`${String(names.length).padStart(5)} ${words}`.padEnd(NAMES_COLUMN));
    const wrapped = style.wrap(visible(names.join(' ')), NAMES_COLUMN);
    return wrapped.map((line, at) => (at === 0 ? label : ' '.repeat(NAMES_COLUMN)) + line);
  });
  return lines.length > 0 ? [`Operations, compared with the oracle at ${visible(oracle?.target ?? '')}`, ...lines] : [];
}
