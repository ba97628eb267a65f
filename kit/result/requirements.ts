import { groupBy } from '../base/index.js';
import type { Requirement } from '../spec/types.js';
import { failuresOf, isWhollyJudged, splitByFailure } from './failures.js';
import type { CheckResult, RunResult, Status } from './result.js';

/** How one requirement fared in one run. `not-run` means that it was not judged to the end. */
export interface Judged {
  readonly requirement: Requirement;
  readonly status: Status;
  /** Every check that cites it. */
  readonly checks: readonly CheckResult[];
  /** Each failure that breaks it, as a check of its own. */
  readonly findings: readonly CheckResult[];
}

export function isBroken(status: Status | undefined): boolean {
  return status === 'fail' || status === 'warn' || status === 'known';
}

/** The requirement that decides a check's status, if it broke one. */
export function brokenId(check: CheckResult): string | undefined {
  return isBroken(check.status) ? (check.failure?.requirement ?? check.requirements[0]) : undefined;
}

const WORST_FIRST: readonly Status[] = ['fail', 'warn', 'known', 'not-run', 'pass'];

function statusOf(checks: readonly CheckResult[], findings: readonly CheckResult[]): Status {
  const isCutShort = (check: CheckResult): boolean =>
    check.status === 'skip' ? check.unjudged !== undefined : !isWhollyJudged(check);
  // The cases that broke another requirement say nothing about this one.
  const others = checks.filter(({ status }) => !isBroken(status));
  const statuses = [...findings, ...others].map(({ status }) => status);
  if (checks.some(isCutShort)) statuses.push('not-run');
  return (
    WORST_FIRST.find((status) => statuses.includes(status)) ?? (others.length < checks.length ? 'not-run' : 'skip')
  );
}

function citedBy(check: CheckResult): Set<string> {
  return new Set([...check.requirements, ...failuresOf(check).map(({ requirement }) => requirement)]);
}

/** The requirements that a run's checks cite, by id, in the order of the spec. */
export function judgeRequirements(run: RunResult): Map<string, Judged> {
  const citations = run.checks.flatMap((check) => [...citedBy(check)].map((id) => ({ id, check })));
  const citing = groupBy(citations, ({ id }) => id);
  const stated = new Map(run.requirements.map((requirement) => [requirement.id, requirement]));
  const judged = new Map<string, Judged>();
  for (const id of new Set([...stated.keys(), ...citing.keys()])) {
    const checks = citing.get(id)?.map(({ check }) => check);
    if (!checks) continue;
    // A report from another tool may leave the sentences out.
    const level = checks.every((check) => check.level === 'MUST') ? 'MUST' : 'SHOULD';
    const requirement = stated.get(id) ?? { id, level, text: '', section: '', role: run.role };
    const findings = checks.flatMap((check) => splitByFailure(check, run)).filter((part) => brokenId(part) === id);
    judged.set(id, { requirement, status: statusOf(checks, findings), checks, findings });
  }
  return judged;
}
