import type { CheckResult, RunResult, Status } from '../result/result.js';
import type { Requirement } from '../spec/types.js';
import { groupBy } from './text.js';

/** How one requirement fared in one run. `not-run` means that it was not judged to the end. */
export interface Judged {
  readonly requirement: Requirement;
  readonly status: Status;
  /** Every check that cites it. */
  readonly checks: readonly CheckResult[];
}

export interface MatrixRow {
  readonly requirement: Requirement;
  /** One for each run. Undefined where no check of that run cites the requirement. */
  readonly cells: readonly (Status | undefined)[];
  /** How many runs broke it. */
  readonly broken: number;
}

export function isBroken(status: Status | undefined): boolean {
  return status === 'fail' || status === 'warn' || status === 'known';
}

/** The one requirement that a check broke. */
export function brokenId(check: CheckResult): string | undefined {
  return isBroken(check.status) ? (check.failure?.requirement ?? check.requirements[0]) : undefined;
}

const WORST_FIRST: readonly Status[] = ['fail', 'warn', 'known', 'not-run', 'pass'];

function statusOf(id: string, checks: readonly CheckResult[]): Status {
  // A check that stopped at another requirement says nothing about this one.
  const telling = checks.filter((check) => (brokenId(check) ?? id) === id);
  const worst = WORST_FIRST.find((status) => telling.some((check) => check.status === status));
  return worst ?? (telling.length < checks.length ? 'not-run' : 'skip');
}

/** The requirements that a run's checks cite, by id, in the order of the spec. */
export function judgeRequirements(run: RunResult): Map<string, Judged> {
  const citations = run.checks.flatMap((check) =>
    [...new Set([...check.requirements, brokenId(check)])].flatMap((id) => (id === undefined ? [] : [{ id, check }])),
  );
  const citing = groupBy(citations, ({ id }) => id);
  const stated = new Map(run.requirements.map((requirement) => [requirement.id, requirement]));
  const judged = new Map<string, Judged>();
  for (const id of new Set([...stated.keys(), ...citing.keys()])) {
    const checks = citing.get(id)?.map(({ check }) => check);
    if (!checks) continue;
    // A report from another tool may leave the sentences out.
    const level = checks.every((check) => check.level === 'MUST') ? 'MUST' : 'SHOULD';
    const requirement = stated.get(id) ?? { id, level, text: '', section: '', role: run.role };
    judged.set(id, { requirement, status: statusOf(id, checks), checks });
  }
  return judged;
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
