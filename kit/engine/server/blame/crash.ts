import { count } from '../../../base/show.js';
import type { Check } from '../../../checks/check.js';
import type { Case } from '../cases/case-queue.js';
import type { Violation } from '../cases/violation.js';
import { TIMEOUTS_AFTER_START } from '../conversation/peer.js';
import { type Attempt, attempt, hasActed, signOfDeath } from '../conversation/play-case.js';
import type { Exam } from '../state/context.js';
import { type Finding, inputOf } from './failure.js';
import { shrink } from './shrink.js';

/** A restart can take as long as a build, so shrinking a killing input gets few. */
const SHRINK_RESTARTS = 6;
const SHRINK_MS = 8000;
/** Past this many restarts in a run, a crash is reported as it was seen. */
const RESTARTS_FOR_PROOF = 60;

/** The server has stopped serving. Names the input that did it, and under `--start` brings the server back. */
export async function explainCrash(exam: Exam, current: Attempt, sign: Violation): Promise<Finding> {
  const earlier = exam.recent.filter((each) => each !== current);
  const suspects = hasActed(current) || earlier.length === 0 ? [current, ...earlier] : earlier;
  const [first = current] = suspects;
  const seen = await describeCrash(exam, first, sign);
  exam.recent = [];
  if (!exam.target.restartable) {
    exam.dead = true;
    return { ...seen, note: otherSuspects(first, suspects.slice(1)) };
  }
  await revive(exam, current.check);
  if (exam.dead || exam.restarts > RESTARTS_FOR_PROOF) return seen;
  for (const suspect of suspects) {
    const repeated = await kills(exam, suspect.check, suspect.subject);
    if (repeated) return smallestKiller(exam, repeated);
  }
  return {
    ...seen,
    unrepeated: true,
    note: 'After a restart this input alone did not end the server, so earlier ones played a part.',
  };
}

async function smallestKiller(exam: Exam, found: Finding): Promise<Finding> {
  let smallest = found;
  const restarts = exam.restarts + SHRINK_RESTARTS;
  const until = performance.now() + SHRINK_MS;
  await shrink(
    found.attempt,
    async (smaller) => {
      const crash = await kills(exam, found.attempt.check, smaller);
      smallest = crash ?? smallest;
      return crash?.attempt;
    },
    () => !exam.dead && exam.restarts < restarts && performance.now() < until && exam.requestsLeft > 0,
  );
  return smallest;
}

async function kills(exam: Exam, check: Check, subject: Case): Promise<Finding | undefined> {
  const played = await attempt(exam, check, subject);
  if (!played.violation?.facts.down) await exam.sleep(exam.pace.gapMs);
  const sign = played.violation?.facts.down ? played.violation : await signOfDeath(exam, check);
  if (!sign) return undefined;
  const finding = await describeCrash(exam, played, sign);
  await revive(exam, check);
  return finding;
}

async function describeCrash(exam: Exam, culprit: Attempt, { facts }: Violation): Promise<Finding> {
  const { ending, output } = await exam.target.lastWords();
  const requirement = culprit.check.deathBreaks ?? facts.requirement;
  return {
    attempt: culprit,
    facts: { ...facts, requirement, actual: ending ? `its process ${ending}` : facts.actual },
    output,
  };
}

async function revive(exam: Exam, check: Check): Promise<void> {
  exam.restarts++;
  await exam.target.restart(() => exam.lines.resetAll());
  exam.dead = (await signOfDeath(exam, check, TIMEOUTS_AFTER_START)) !== undefined;
}

function otherSuspects(blamed: Attempt, others: readonly Attempt[]): string | undefined {
  // A server that spoke in the blamed conversation was alive when it began.
  const [next] = others;
  if (!next || (blamed.talk.heard && others.length === 1)) return undefined;
  const which =
    others.length === 1 ? 'the input before it' : `one of ${count(others.length, 'other input')} sent with it, such as`;
  return `The cause may also be ${which}: ${inputOf(next)}\nWith --start the kit finds out.`;
}
