import type { Check } from '../../../checks/types.js';
import type { CaseLog } from './case-log.js';
import type { CaseQueue, TestCase } from './case-queue.js';
import type { Excused, Skipped, Violation, ViolationFacts } from './violation.js';

export interface AttemptOptions {
  /** The longest wait for one reply. */
  readonly timeoutMs: number;
  /** SHOULDs that the check has reported already. */
  readonly muted: ReadonlySet<string>;
}

/** One case, played once. With no `violation`, `excused` or `skipped` it has passed. */
export interface Attempt extends AttemptOptions {
  readonly check: Check;
  readonly testCase: TestCase;
  readonly log: CaseLog;
  readonly violation?: Violation | undefined;
  readonly excused?: Excused;
  readonly skipped?: Skipped;
  /** Tells the input, where the conversation held other cases too. */
  readonly input?: string;
}

export function hasPassed({ violation, excused, skipped }: Attempt): boolean {
  return !violation && !excused && !skipped;
}

/** A violation that has been looked into, and stands. */
export interface Finding {
  readonly attempt: Attempt;
  readonly facts: ViolationFacts;
  readonly note?: string | undefined;
  /** It did not happen again when its case was played alone. */
  readonly unrepeated?: boolean;
  /** The tail of the server's own output. */
  readonly output?: string | undefined;
}

/** The first case of a batch that did not pass. Whether the batch is to blame shows when it is played alone. */
export interface BatchFailure {
  readonly way: 'pipelined' | 'parallel';
  readonly queue: CaseQueue;
  readonly attempt: Attempt;
}
