import { type Check, forAll } from '../../checks/check.js';
import { ANY_REPLY, rule } from '../../checks/rule.js';
import type { Finding } from './blame/failure.js';
import { ALONE } from './cases/case-queue.js';
import { TIMEOUTS_AFTER_START } from './conversation/peer.js';
import { type Attempt, attempt } from './conversation/play-case.js';
import type { Exam } from './state/context.js';
import { Probe } from './state/probe.js';

/** The most requests that may come to nothing before the kit gives up on a server. */
const MISSES = 3;
/** A port forwarder accepts and closes until the server behind it is ready. */
const CLOSES_AFTER_START_MS = 4000;

/**
 * Finds a request that the server answers, if possible correctly, and makes it the run's probe.
 * Returns a finding when there is none: nothing else can be judged then.
 */
export async function firstContact(exam: Exam, check: Check): Promise<Finding | undefined> {
  const { material, target } = exam;
  const operations = material.repeatable;
  let missesLeft = target.restartable ? TIMEOUTS_AFTER_START : MISSES;
  let answered: Probe | undefined;
  let failed: Attempt | undefined;
  let patientUntil: number | undefined;
  for (let turn = 0; missesLeft > 0 && !(answered && turn >= operations.length); turn++) {
    const probe = new Probe(material, operations[turn % operations.length] ?? '');
    const played = await attempt(exam, asking(check, probe), ALONE);
    const facts = played.violation?.facts;
    if (!facts || exam.levelOf(facts.requirement) === 'SHOULD') {
      exam.recent = [played];
      answered = probe.isAnsweredRight ? probe : (answered ?? probe);
      if (probe.isAnsweredRight) break;
      exam.lines.leaveIdle();
      continue;
    }
    const silent = facts.outcome?.kind === 'timeout';
    if (silent && exam.greets && facts.requirement === material.manifest.greeting?.requirement) {
      exam.greets = false;
      continue;
    }
    failed ??= played;
    if (facts.down) break;
    patientUntil ??= performance.now() + (target.restartable ? CLOSES_AFTER_START_MS : 0);
    if (facts.outcome?.kind !== 'closed' || performance.now() > patientUntil) missesLeft--;
    if (!silent) await exam.sleep(100);
  }
  if (answered) exam.probe = answered;
  if (answered || !failed?.violation) return undefined;
  const { ending, output } = await target.lastWords();
  return { attempt: failed, facts: failed.violation.facts, output, note: ending && `Its process ${ending}.` };
}

function asking(check: Check, probe: Probe): Check {
  const property = forAll({ edges: [undefined] }, async (peer) => {
    const outcome = await peer.ask(probe.request);
    // A server that sends pushes is there, and it is this request that it fails.
    const isThere = outcome.kind === 'timeout' && outcome.lastPush !== undefined;
    const { declared, manifest } = probe.material;
    const isFarewell = outcome.kind === 'reply' && probe.material.fits(manifest.farewell, outcome.value);
    const answer = isFarewell ? { $not: { $schema: manifest.farewell } } : ANY_REPLY;
    peer.judge(outcome, [rule(isThere ? declared.requirementOf(probe.operation) : 'COM-ANSWER', answer)]);
    probe.learn(outcome);
  });
  return { ...check, property };
}
