import type { Check, Stage } from '../../../checks/types.js';
import type { Attempt, AttemptOptions, BatchFailure } from '../cases/attempt.js';
import type { CaseQueue } from '../cases/case-queue.js';
import { endsCase } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';

/** A check whose turn it is. */
export interface CheckTurn {
  readonly queue: CaseQueue;
  /** How far the run has got. For a check that was put off, this is later than its own stage. */
  readonly stage: Stage;
  readonly isLast: boolean;
  /** For a case that is played alone. */
  readonly options: AttemptOptions;
  /** The queues of later checks whose cases may be played beside these. */
  companions(): CaseQueue[];
  /** The queues of those later checks, of any stage, that are wanted and can be judged. */
  later(isWanted: (check: Check) => boolean): CaseQueue[];
}

/** The check goes on when the run has passed a stage, and `settle` has resolved. */
export interface Deferral {
  readonly after: Stage;
  settle?(): Promise<void>;
}

/** What came of playing some cases. */
export interface Round {
  /** A case that was played alone, and is still to be judged. */
  readonly attempt?: Attempt;
  /** Inputs of a batch that may have ended the server. */
  readonly suspects?: readonly Attempt[];
  readonly batchFailure?: BatchFailure | undefined;
  readonly deferral?: Deferral;
}

/**
 * One way of playing cases. It changes how long a run takes, and never what is found: a case fails only if it has
 * failed alone. Every other strategy counts passes, and gives what did not pass back to its queue.
 */
export interface Strategy {
  /** Plays some of the cases. Undefined, with none played, if it does not suit the check or the server. */
  play(turn: CheckTurn): Promise<Round | undefined>;
}

/** Outside a case nobody judges what stops the count, such as the server's death. The next case will meet it. */
export function spareConnections(run: RunContext, wanted: number, check: Check): Promise<number> {
  return run.connectionsUpTo(wanted, check).catch((error: unknown) => (endsCase(error) ? 1 : Promise.reject(error)));
}
