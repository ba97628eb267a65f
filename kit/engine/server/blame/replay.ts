import { type Attempt, type AttemptOptions, type Finding, hasPassed, type Sighting } from '../cases/attempt.js';
import { stepOf } from '../cases/defect.js';
import type { JournalEntry } from '../cases/journal.js';
import { playCase, signOfDeath } from '../conversation/play-case.js';
import type { RunContext } from '../state/context.js';
import { explainCrash } from './crash.js';

/** Below the pause of `stream/long-pause`, which a correct server has to bear. */
const SPREAD_MS = 200;

/** The server died while a failure was being looked into. */
export class Died extends Error {
  constructor(readonly finding: Finding) {
    super('The server died.');
  }
}

/** Whether the server had all the time that it is owed. */
export function wasPatient({ timing }: RunContext, { options, log }: Attempt): boolean {
  return options.timeoutMs >= timing.timeoutMs && !log.hurried;
}

/** Throws `Died` if the server has not survived the attempt. */
export async function assertAlive(run: RunContext, attempt: Attempt): Promise<void> {
  const { violation, excused, check, options } = attempt;
  const kind = violation?.facts.outcome?.kind;
  const isDoubtful = (excused !== undefined && attempt.log.hasActed) || kind === 'closed' || kind === 'timeout';
  const isProven = violation?.facts.down && (options.timeoutMs >= run.timing.timeoutMs || kind !== 'timeout');
  const sign = isProven ? violation : isDoubtful && (await signOfDeath(run, check));
  if (sign) throw new Died(await explainCrash(run, attempt, sign));
  if (attempt.log.journal.length > 0) run.health.played([attempt]);
}

/** Plays the case alone, on a fresh connection, and with the whole timeout unless another is given. */
export async function replay(run: RunContext, like: Attempt, options?: Partial<AttemptOptions>): Promise<Attempt> {
  const { patient, focus } = like.options;
  run.pool.leaveIdle();
  const played = await playCase(run, like.check, like.testCase, { patient, focus, ...options });
  await assertAlive(run, played);
  return played;
}

/**
 * Replays a case that has failed. A server that is late to read a fresh connection gets a split message in one piece, so
 * such a case has not passed until its parts were far apart.
 */
export async function repeat(run: RunContext, failed: Attempt, options?: Partial<AttemptOptions>): Promise<Attempt> {
  const played = await replay(run, failed, options);
  const mayHaveJoined = hasPassed(played) && played.log.journal.some(isQuickSplit);
  return mayHaveJoined ? replay(run, failed, { ...options, spreadMs: SPREAD_MS }) : played;
}

function isQuickSplit(entry: JournalEntry): boolean {
  return entry.did === 'send' && entry.parts.length > 1 && entry.pauseMs * (entry.parts.length - 1) < SPREAD_MS;
}

/** Whether the second play broke the same requirement at the same step. A fault of delivery may show at any. */
export function repeats(first: Sighting, again: Sighting): boolean {
  if (again.facts.requirement !== first.facts.requirement) return false;
  return first.facts.control !== undefined || stepOf(again) === stepOf(first);
}
