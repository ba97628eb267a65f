import type { Check } from '../../../checks/check.js';
import type { Case } from '../cases/case-queue.js';
import type { Talk } from '../cases/case-state.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { Exam } from '../state/context.js';
import { Conversation } from './peer.js';

/** One case, played once. With none of the optional members it has passed. */
export interface Attempt {
  readonly check: Check;
  readonly subject: Case;
  readonly talk: Talk;
  readonly violation?: Violation | undefined;
  readonly excused?: Excused;
  readonly skipped?: Skipped;
  /** Tells the input, where the conversation held other cases too. */
  readonly input?: string;
}

export interface AttemptOptions {
  readonly timeoutMs?: number;
  readonly muted?: ReadonlySet<string>;
}

export async function attempt(exam: Exam, check: Check, subject: Case, options: AttemptOptions = {}): Promise<Attempt> {
  const peer = new Conversation(exam, check, options.timeoutMs, options.muted);
  const { talk } = peer;
  let result: Attempt;
  try {
    await check.property.body(peer, subject.value);
    // Found out now, a death is laid at the door of the input that caused it.
    if (talk.unproven) await peer.expectServing();
    result = { check, subject, talk, violation: talk.warning };
    peer.finish(true);
  } catch (error) {
    peer.finish(error instanceof Skipped);
    if (error instanceof Violation) result = { check, subject, talk, violation: error };
    else if (error instanceof Excused) result = { check, subject, talk, excused: error };
    else if (error instanceof Skipped) result = { check, subject, talk, skipped: error };
    else throw error;
  }
  return result;
}

export function hasPassed({ violation, excused, skipped }: Attempt): boolean {
  return !violation && !excused && !skipped;
}

/** Whether the conversation got as far as doing anything to the server. */
export function hasActed({ talk }: Attempt): boolean {
  return talk.journal.some(({ did }) => did === 'send' || did === 'write' || did === 'leave');
}

/** Undefined while the server serves. Otherwise what shows that it does not. */
export async function signOfDeath(exam: Exam, check: Check, timeouts?: number): Promise<Violation | undefined> {
  const peer = new Conversation(exam, check);
  try {
    await peer.expectServing('COM-SURVIVE', timeouts);
    peer.finish(true);
  } catch (error) {
    peer.finish(false);
    if (error instanceof Violation) return error.facts.down ? error : undefined;
    if (!(error instanceof Skipped)) throw error;
  }
  return undefined;
}
