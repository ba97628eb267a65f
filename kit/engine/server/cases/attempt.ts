import type { Check } from '../../../checks/types.js';
import type { Sent } from '../../../session/outcome.js';
import type { CaseLog } from './case-log.js';
import type { CaseQueue, TestCase } from './case-queue.js';
import { Excused, type Skipped, type Violation, type ViolationFacts } from './violation.js';

export interface AttemptOptions {
  /** The longest wait for one reply. */
  readonly timeoutMs: number;
  /** An answer gets that long before a follow-up request is sent, unless the server is known to pipeline. */
  readonly patient?: boolean | undefined;
  /** The parts of a split message are spread over this long at least. */
  readonly spreadMs?: number | undefined;
  /** The protocol's `notReady` counts as a message like any other. */
  readonly isReady?: boolean | undefined;
  /** What a message calls the code, if not the check. */
  readonly who?: string | undefined;
  /** The SHOULD that is being looked into. Whatever else the conversation breaks is passed over. */
  readonly focus?: string | undefined;
  /** Sites at which no request is sent any more, each with the requirement that it keeps breaking. */
  readonly avoided?: ReadonlyMap<string, string> | undefined;
  /** Requests that are not sent again, by their bytes in hex, each with the crash that it has been shown to cause. */
  readonly killers?: ReadonlyMap<string, Finding> | undefined;
  /** Told when the server has been silent for unusually long, with the last request. The wait goes on. */
  onLull?(sent: Sent | undefined): void;
}

/** One case, played once. With no `violation`, `excused` or `skipped` it has passed. */
export interface Attempt {
  readonly check: Check;
  readonly testCase: TestCase;
  readonly options: AttemptOptions;
  readonly log: CaseLog;
  readonly violation?: Violation | undefined;
  readonly excused?: Excused;
  readonly skipped?: Skipped;
  /** `fc.pre` has turned the case down. */
  readonly discarded?: boolean;
  /** It failed after reading from a connection on which no request had been served, which the server may have turned away. */
  readonly unadmitted?: boolean;
  /** How many connections it had when it failed. */
  readonly connections?: number;
  /** It was played beside another case, so it counts only if it fails alone too. */
  readonly wasBeside?: boolean;
  /** The server answered on another connection all through its last wait, so no stall explains a silence. */
  readonly wasAwake?: boolean;
  /** Tells the input, where the conversation held other cases too. */
  readonly input?: string;
}

export function hasPassed({ violation, excused, skipped, discarded }: Attempt): boolean {
  return !violation && !excused && !skipped && !discarded;
}

export const isSilent = ({ violation }: Attempt): boolean =>
  violation?.facts.outcome?.kind === 'timeout' && !violation.facts.down;

/** What an attempt has shown. */
export interface Sighting {
  readonly attempt: Attempt;
  readonly facts: ViolationFacts;
}

export function sightingOf(attempt: Attempt): Sighting | undefined {
  return attempt.violation && { attempt, facts: attempt.violation.facts };
}

/** A violation that has been looked into, and stands. */
export interface Finding extends Sighting {
  /** As it was before shrinking, if it has been shrunk. */
  readonly unshrunk?: Sighting;
  readonly note?: string | undefined;
  /** It did not happen again when its case was played alone. */
  readonly unrepeated?: boolean;
  /** It is a crash like one that has been proved already. */
  readonly isRepeat?: boolean;
  /** The tail of the server's own output. */
  readonly output?: string | undefined;
}

/** The case was about to send what is known to end the server. */
export class KnownKiller extends Excused {
  constructor(readonly crash: Finding) {
    super(crash.facts.requirement);
  }
}

/** The first case of a batch that did not pass. Whether the batch is to blame shows when it is played alone. */
export interface BatchFailure {
  readonly way: 'pipelined' | 'parallel';
  readonly queue: CaseQueue;
  readonly attempt: Attempt;
}
