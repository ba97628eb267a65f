import { groupBy } from '../base/index.js';
import { isBroken, judgeRequirements } from '../result/requirements.js';
import type { RunResult, Status } from '../result/result.js';
import type { Requirement } from '../spec/types.js';

export interface MatrixRow {
  readonly requirement: Requirement;
  /** One for each run. Undefined where no check of that run cites the requirement. */
  readonly cells: readonly (Status | undefined)[];
  /** How many runs broke it. */
  readonly broken: number;
}

/** Requirements by runs. */
export function buildMatrix(runs: readonly RunResult[]): MatrixRow[] {
  const columns = runs.map(judgeRequirements);
  const all = columns.toSorted((a, b) => b.size - a.size).flatMap((column) => [...column.values()]);
  return [...groupBy(all, ({ requirement }) => requirement.id)].flatMap(([id, [first]]) => {
    const cells = columns.map((column) => column.get(id)?.status);
    return first ? [{ requirement: first.requirement, cells, broken: cells.filter(isBroken).length }] : [];
  });
}

/** Those that the most runs broke come first, and of equal ones the MUSTs. */
export function ranked(rows: readonly MatrixRow[]): MatrixRow[] {
  const isMust = ({ requirement, broken }: MatrixRow): number => Number(broken > 0 && requirement.level === 'MUST');
  return rows.toSorted((left, right) => right.broken - left.broken || isMust(right) - isMust(left));
}
