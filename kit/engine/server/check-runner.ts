import { investigate } from './blame/investigate.js';
import type { CaseQueue } from './cases/case-queue.js';
import { Excused } from './cases/violation.js';
import { attempt } from './conversation/play-case.js';
import type { Scoreboard } from './scoreboard.js';
import type { Exam } from './state/context.js';
import type { Sweeper } from './strategies/pipelined.js';

/** A check stops when this much has gone into cases that another check's defect keeps it from judging. */
const EXCUSED_MS = 1000;

export interface Runner {
  readonly exam: Exam;
  readonly sweeper: Sweeper;
  readonly scores: Scoreboard;
}

/** Plays a check's cases until one breaks a MUST or none is left. `later` gives the queues that may be swept with it. */
export async function runCheck(
  { exam, sweeper, scores }: Runner,
  queue: CaseQueue,
  later: () => CaseQueue[],
): Promise<void> {
  const { check } = queue;
  const muted = new Set<string>();
  let unjudged: Error | undefined;
  let excusedMs = 0;
  let hasRetried = false;
  if (check.exclusive) exam.lines.leaveIdle(1);
  while (excusedMs < EXCUSED_MS) {
    exam.signal?.throwIfAborted();
    await sweeper.sweep(queue, later);
    const subject = queue.next();
    if (!subject) break;
    const began = performance.now();
    const played = await attempt(exam, check, subject, { muted });
    if (played.skipped) {
      unjudged = played.skipped;
      break;
    }
    const meaning = played.violation || played.excused ? await investigate(exam, played, muted) : undefined;
    if (!meaning) {
      if (!played.violation) exam.recent = [played];
      queue.passed++;
      continue;
    }
    sweeper.acquit(queue);
    if (meaning instanceof Excused) {
      unjudged = meaning;
      excusedMs += performance.now() - began;
      continue;
    }
    scores.report(meaning);
    if (exam.dead) return;
    if (meaning.attempt.check.id !== check.id && !hasRetried) {
      // An earlier check had killed the server, so this case has not had its turn.
      hasRetried = true;
      queue.giveBack([subject]);
      continue;
    }
    const { requirement, outcome } = meaning.facts;
    const mayHideAMust = outcome?.kind !== 'timeout' && check.requirements.some((id) => exam.levelOf(id) === 'MUST');
    if (exam.levelOf(requirement) === 'MUST' || !mayHideAMust || muted.has(requirement)) break;
    muted.add(requirement);
  }
  if (queue.passed > 0) scores.pass(check);
  else scores.skip(check, unjudged?.message ?? check.property.withoutCases ?? 'It has no case to send to this server.');
}
