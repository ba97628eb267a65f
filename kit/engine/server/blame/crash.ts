import { count } from '../../../base/index.js';
import type { Check } from '../../../checks/types.js';
import { crashSite } from '../../../result/causes.js';
import type { Attempt, Finding } from '../cases/attempt.js';
import type { TestCase } from '../cases/case-queue.js';
import type { Violation } from '../cases/violation.js';
import { playCase, signOfDeath } from '../conversation/play-case.js';
import { TIMEOUTS_AFTER_START } from '../conversation/serving.js';
import type { RunContext } from '../state/context.js';
import { inputOf } from './failure.js';
import { shrink } from './shrink.js';

/** A restart can take as long as a build, so shrinking a killing input gets few. An edge is small already. */
const SHRINK_RESTARTS = { random: 6, edge: 2 };
const SHRINK_MS = 8000;
/** Past this many restarts in a run, a crash is reported as it was seen. */
const RESTARTS_FOR_PROOF = 60;

/** The server has stopped serving. Names the input that did it, and under `--start` brings the server back. */
export async function explainCrash(run: RunContext, current: Attempt, sign: Violation): Promise<Finding> {
  const { health } = run;
  const suspects = health.wentDown(current);
  const [first, ...others] = suspects;
  const seen = await describeCrash(run, first, sign);
  if (!run.target.restartable) {
    health.died();
    return { ...seen, note: otherSuspects(run, first, others) };
  }
  await revive(run, current.check);
  const proven = first === current ? run.crashes.like(seen) : undefined;
  if (proven) return repeatOf(proven, seen);
  if (health.dead || health.restarts > RESTARTS_FOR_PROOF || run.findings.knows(seen)) return seen;
  for (const suspect of suspects) {
    const repeated = await kills(run, suspect.check, suspect.testCase);
    // Only a check's first crash is worth more restarts.
    const isFirst = !run.findings.defectsOf(suspect.check).some(({ finding }) => finding.facts.down);
    if (!repeated) continue;
    run.crashes.proved(repeated);
    return isFirst ? { ...(await smallestKiller(run, repeated)), unshrunk: repeated } : repeated;
  }
  const note = 'After a restart this input alone did not end the server, so earlier ones played a part.';
  return { ...seen, unrepeated: true, note };
}

function repeatOf(proven: Finding, seen: Finding): Finding {
  const site = crashSite(seen.output);
  const note = `It was not played again, because ${proven.attempt.check.id} has shown such a crash twice.`;
  return { ...seen, isRepeat: true, note: site !== undefined && site === crashSite(proven.output) ? undefined : note };
}

async function smallestKiller(run: RunContext, found: Finding): Promise<Finding> {
  let smallest = found;
  const { health, budget, clock } = run;
  const restarts = health.restarts + SHRINK_RESTARTS[found.attempt.testCase.runs > 0 ? 'random' : 'edge'];
  const until = clock.now() + SHRINK_MS;
  const stillKills = async (smaller: TestCase): Promise<Attempt | undefined> => {
    const crash = await kills(run, found.attempt.check, smaller);
    smallest = crash ?? smallest;
    return crash?.attempt;
  };
  const mayGoOn = () => !health.dead && health.restarts < restarts && clock.now() < until && budget.requestsLeft > 0;
  await shrink(found.attempt, stillKills, mayGoOn);
  return smallest;
}

async function kills(run: RunContext, check: Check, testCase: TestCase): Promise<Finding | undefined> {
  const played = await playCase(run, check, testCase);
  if (!played.violation?.facts.down) await run.sleep(run.timing.gapMs);
  const sign = played.violation?.facts.down ? played.violation : await signOfDeath(run, check);
  if (!sign) return undefined;
  const finding = await describeCrash(run, played, sign);
  await revive(run, check);
  return finding;
}

async function describeCrash(run: RunContext, culprit: Attempt, { facts }: Violation): Promise<Finding> {
  const { ending, output } = await run.target.processState();
  const requirement = culprit.check.deathBreaks ?? facts.requirement;
  const actual = ending ? `its process ${ending}` : facts.actual;
  return { attempt: culprit, facts: { ...facts, requirement, actual }, output };
}

async function revive(run: RunContext, check: Check): Promise<void> {
  run.health.restarted();
  await run.target.restart(() => run.pool.resetAll());
  if (await signOfDeath(run, check, TIMEOUTS_AFTER_START)) run.health.died();
}

function otherSuspects({ prepared }: RunContext, blamed: Attempt, others: readonly Attempt[]): string | undefined {
  // A server that spoke in the blamed conversation was alive when it began.
  const [next] = others;
  if (!next || (blamed.log.heard && others.length === 1)) return undefined;
  const which =
    others.length === 1 ? 'the input before it' : `one of ${count(others.length, 'other input')} sent with it, such as`;
  return `The cause may also be ${which}: ${inputOf(next, prepared)}\nWith --start the kit finds out.`;
}
