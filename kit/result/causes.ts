import { groupBy } from '../base/index.js';
import { thrownIn } from '../transport/stack-trace.js';
import { splitByFailure } from './failures.js';
import { brokenId, isBroken } from './requirements.js';
import type { CauseResult, CheckResult, Failure, RunResult } from './result.js';
import { isBlockedBy } from './unjudged.js';

/** Failures that one mend is likely to end. */
export interface Cause extends CauseResult {
  /** Each failure as a check of its own. The first has the smallest input, and stands for them all. */
  readonly findings: readonly [CheckResult, ...CheckResult[]];
  /** A stack trace shows that they are one, so their other inputs tell nothing new. */
  readonly isCertain: boolean;
}

const WORST_FIRST = ['fail', 'warn', 'known'];

/** The place in a crash's stack, or the exception where that has no place. */
export function crashSite(output: string | undefined): string | undefined {
  const { place, name } = thrownIn(output) ?? {};
  return place ?? name;
}

const siteOf = ({ failure }: CheckResult): string | undefined =>
  failure?.crashed ? crashSite(failure.output) : undefined;

/** Two failures have one cause if they share a mark. */
function marksOf(finding: CheckResult): unknown[][] {
  const { failure, id } = finding;
  if (!failure) return [['check', id]];
  const { requirement, input, expected, actual, crashed } = failure;
  const symptom = failure.symptom ?? failure.defect ?? actual;
  if (crashed) return [['kills', input], siteOf(finding) ? ['stack', siteOf(finding)] : ['ends', symptom, actual]];
  // A silence or a close breaks whatever requirement the input was sent for.
  const isUnanswered = symptom === 'no reply' || symptom === 'a close';
  return [['shows', requirement, symptom], isUnanswered ? [symptom, input] : ['says', requirement, expected, actual]];
}

/** The groups of items that are connected by shared keys, each in the order given. */
function connected<T>(items: readonly T[], keysOf: (item: T) => string[]): T[][] {
  const parents = items.map((_, at) => at);
  const rootOf = (at: number): number => (parents[at] === at ? at : rootOf(parents[at] ?? at));
  const firstWith = new Map<string, number>();
  for (const [at, item] of items.entries()) {
    for (const key of keysOf(item)) {
      const roots = [rootOf(firstWith.get(key) ?? at), rootOf(at)];
      parents[Math.max(...roots)] = Math.min(...roots);
      firstWith.set(key, at);
    }
  }
  return [...groupBy(items.keys(), rootOf).values()].map((group) => group.map((at) => items[at] as T));
}

/** An input without the line that says in which parts it was sent. */
export const withoutParts = (input: string): string => input.replace(/\n\(sent in .*/, '');

/** One with a note did not repeat or was not played again, and would be a poor example. Of equal ones, the first is the plainest. */
function exampleOf(findings: readonly CheckResult[]): CheckResult | undefined {
  const cost = ({ failure }: CheckResult): number =>
    (failure?.note ? 1e9 : 0) + withoutParts(failure?.input ?? '').length;
  return findings.toSorted((left, right) => cost(left) - cost(right))[0];
}

function summaryOf({ defect, symptom, actual, crashed, output }: Failure): string {
  const { name, place } = (crashed && thrownIn(output)) || {};
  if (name ?? place) return `a crash${name ? ` with ${name}` : ''}${place ? ` at ${place}` : ''}`;
  return (crashed && symptom) || (defect ?? actual.split('\n')[0] ?? '');
}

function causeOf(group: readonly CheckResult[], run: RunResult, endedTheRun: boolean): Cause {
  const example = exampleOf(group) as CheckResult;
  const findings: Cause['findings'] = [example, ...group.filter((each) => each !== example)];
  const requirements = [...new Set(findings.flatMap((each) => brokenId(each) ?? []))];
  const checks = [...new Set(findings.map(({ id }) => id))];
  const isBlocked = (check: CheckResult): boolean =>
    check.status === 'not-run' ? endedTheRun : requirements.some((id) => isBlockedBy(check, id));
  const { failure, status, message = '', reproduce } = example;
  return {
    status: status as Cause['status'],
    summary: failure ? summaryOf(failure) : message,
    requirements,
    checks,
    blocks: run.checks.filter((check) => isBlocked(check) && !checks.includes(check.id)).map(({ id }) => id),
    ...(failure && { input: failure.input }),
    ...(reproduce !== undefined && { reproduce }),
    findings,
    isCertain: findings.every((each) => siteOf(each) !== undefined),
  };
}

/** The failures of a run by cause: failures before warnings, and of those the one that blocks the most checks. */
export function causesOf(run: RunResult): Cause[] {
  const findings = run.checks.flatMap((check) => splitByFailure(check, run)).filter(({ status }) => isBroken(status));
  // Checks are left over when the server has died, or has not answered the first request of all.
  const fatal =
    findings.findLast(({ failure }) => failure?.crashed) ?? findings.find(({ id }) => id === 'basics/answers');
  const keysOf = (finding: CheckResult): string[] =>
    marksOf(finding).map((mark) => JSON.stringify([finding.status, ...mark]));
  const causes = connected(findings, keysOf).map((group) =>
    causeOf(
      group,
      run,
      group.some((each) => each === fatal),
    ),
  );
  const reach = ({ checks, blocks }: Cause): number => checks.length + blocks.length;
  const crashes = ({ findings: [{ failure }] }: Cause): number => Number(failure?.crashed === true);
  return causes.sort(
    (left, right) =>
      WORST_FIRST.indexOf(left.status) - WORST_FIRST.indexOf(right.status) ||
      reach(right) - reach(left) ||
      crashes(right) - crashes(left),
  );
}
