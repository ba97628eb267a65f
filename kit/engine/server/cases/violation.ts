import { cannotBeJudged } from '../../../result/unjudged.js';
import type { Outcome } from '../../../session/outcome.js';
import type { ComparedAnswers, TimedOperation } from '../../../session/trace.js';
import type { Pattern } from '../../../spec/pattern/index.js';
import type { Step } from '../../../spec/types.js';

export interface ViolationFacts {
  readonly requirement: string;
  readonly expected: string;
  readonly actual: string;
  /** The requirement that the answer itself breaks, and what sort of answer it is. Equal for one defect. */
  readonly signature: string;
  readonly outcome?: Outcome;
  /** What would have been right, with nothing left to look up. */
  readonly allow?: readonly Pattern[];
  /** The JSON Pointers at which a reply is wrong. */
  readonly places?: readonly string[] | undefined;
  /** The request that has to work when it is sent plainly, for the blame to be right. */
  readonly control?: { readonly request: unknown; readonly state?: string | undefined };
  /** A SHOULD of the answer has become a MUST of the delivery, which takes more proof. */
  readonly promoted?: boolean;
  /** The server takes no connections, or answers on none. */
  readonly down?: boolean;
  /** In place of what the conversation tells. */
  readonly input?: string;
  readonly defect?: string;
  readonly steps?: Step[];
  readonly cleanup?: Step[] | undefined;
  /** It needs no second play, and has been shrunk already. */
  readonly isProven?: boolean;
  readonly note?: string | undefined;
  readonly answers?: ComparedAnswers[];
  readonly history?: TimedOperation[];
}

/** The server has broken a requirement, as far as one conversation can tell. */
export class Violation extends Error {
  constructor(readonly facts: ViolationFacts) {
    super(`${facts.requirement}: expected ${facts.expected}, but got ${facts.actual}`);
  }
}

/** The case cannot go on, for a defect that some other check reports. */
export class Excused extends Error {
  constructor(readonly requirement: string) {
    super(cannotBeJudged(requirement));
  }
}

/** The check does not apply. */
export class Skipped extends Error {}

/** The server's limit on connections leaves the case too few. */
export class TurnedAway extends Skipped {
  constructor() {
    super('The server turns a connection away while others are open.');
  }
}

/** The protocol's budget of requests has none left for the check. */
export class OverBudget extends Skipped {}

/** The next request cannot be sent on this connection. The case ends there, and is skipped if it has had no answer. */
export class Spent extends Error {}

/** The server has said that it is still starting. */
export class NotReady extends Error {
  constructor(readonly outcome: Outcome) {
    super('The server is not ready.');
  }
}

/** Whether the error is something that the server did, as opposed to a fault of the kit or of its user. */
export const endsCase = (error: unknown): boolean =>
  [Violation, Excused, Skipped, Spent, NotReady].some((kind) => error instanceof kind);
