import { count, groupBy } from '../base/index.js';
import type { RunResult, TransitionResult } from '../result/result.js';

/** One transition, over runs of one protocol. */
export interface Coverage extends Omit<TransitionResult, 'covered'> {
  /** How many of the runs took it, and how many list it. */
  readonly covered: number;
  readonly runs: number;
}

export const CLOSED_STATE = '(closed)';

/** The transitions that any of the runs lists. Empty for a protocol without states. */
export function coverageOf(runs: readonly RunResult[]): Coverage[] {
  const all = runs.flatMap(({ transitions = [] }) => transitions);
  const groups = groupBy(all, ({ from, operation, to }) => JSON.stringify([from, operation, to]));
  return [...groups.values()].flatMap((group) => {
    const covered = group.filter((each) => each.covered).length;
    return group.slice(0, 1).map((first) => ({ ...first, covered, runs: group.length }));
  });
}

/** Such as `11 of 12 transitions covered`. */
export function describeCoverage(rows: readonly Coverage[]): string {
  const covered = rows.filter((row) => row.covered > 0).length;
  return `${covered} of ${count(rows.length, 'transition')} covered`;
}

export function describeTransition({ from, operation, to = CLOSED_STATE }: Coverage): string {
  return `${operation} in ${from}${to === from ? '' : ` → ${to}`}`;
}

/** For a table: the transitions that differ only in their operation, and were covered alike, share a row. */
export interface CoverageRow {
  readonly from: string;
  readonly operations: readonly string[];
  readonly to: string;
  readonly isCovered: boolean;
  /** `yes`, `no`, or by how many runs. */
  readonly answer: string;
}

export function coverageRows(rows: readonly Coverage[]): CoverageRow[] {
  const groups = groupBy(rows, ({ from, to, covered, runs }) => JSON.stringify([from, to, covered, runs]));
  return [...groups.values()].flatMap((group) =>
    group.slice(0, 1).map(({ from, to = CLOSED_STATE, covered, runs }) => ({
      from,
      operations: group.map(({ operation }) => operation),
      to,
      isCovered: covered > 0,
      answer: covered === 0 ? 'no' : runs === 1 ? 'yes' : `in ${covered} of ${runs} runs`,
    })),
  );
}
