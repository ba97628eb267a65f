import { showValue } from '../../../base/show.js';
import type { Outcome } from '../../../checks/peer.js';
import type { Talk } from '../cases/case-state.js';
import { describeOutcome } from '../cases/outcome.js';
import { Excused, Violation } from '../cases/violation.js';
import { Channel } from './channel.js';
import { openLine } from './open.js';

/** A server that takes one client at a time may turn the next away until it has noticed that the last has gone. */
const RETRY_GAPS_MS = [10, 40, 150, 400, 900];

/** Leaves every line of the conversation, and expects the probe to be answered on a new one. */
export async function expectServing(talk: Talk, requirement: string, timeouts = patienceOf(talk)): Promise<void> {
  const { exam } = talk;
  const gaps = [...RETRY_GAPS_MS];
  // A shortened timeout is no reason to declare a server dead sooner.
  for (let timeoutsLeft = (timeouts * exam.settings.timeoutMs) / exam.timeoutMs; ; ) {
    for (const line of talk.lines) exam.lines.leave(line, 'fin');
    talk.lines.clear();
    const outcome = await askProbe(talk);
    if (exam.probe.isAnswer(outcome, outcome.sent?.request)) return;
    const gapMs = outcome.kind === 'timeout' ? (--timeoutsLeft > 0 ? 0 : undefined) : gaps.shift();
    const answered = outcome.kind === 'reply' || outcome.kind === 'garbled';
    if (gapMs === undefined || answered) {
      exam.hasHung ||= outcome.kind === 'timeout' && talk.timeoutMs >= exam.timeoutMs;
      throw new Violation({
        requirement: answered ? requirement : 'COM-SURVIVE',
        expected: `the server goes on serving: an answer to ${showValue(exam.probe.request)} on a new connection`,
        actual: `on new connections, ${describeOutcome(outcome)}`,
        signature: `${requirement} ${outcome.kind}`,
        outcome,
        down: !answered,
      });
    }
    if (outcome.kind === 'closed') exam.lines.beWary();
    await exam.sleep(gapMs);
  }
}

/** A JVM that has allocated what a bad length claimed can stand still for seconds, and then go on. */
function patienceOf({ exam, timeoutMs }: Talk): number {
  return exam.hasHung || timeoutMs < exam.timeoutMs ? 2 : 6;
}

async function askProbe(talk: Talk): Promise<Outcome> {
  try {
    return await new Channel(talk, 0, await openLine(talk, false)).ask(talk.exam.probe.request);
  } catch (error) {
    if (error instanceof Violation && error.facts.outcome) return error.facts.outcome;
    if (error instanceof Excused) return { kind: 'closed', reset: false, unfinished: Buffer.alloc(0) };
    throw error;
  }
}
