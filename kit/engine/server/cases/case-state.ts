import type { Check } from '../../../checks/check.js';
import type { Peer } from '../../../checks/peer.js';
import { Trace } from '../../../session/trace.js';
import type { Exam } from '../state/context.js';
import type { Line } from '../state/pooled-connection.js';
import type { Entry } from './journal.js';
import type { Violation } from './violation.js';

/** The state of one case's conversation, shared by its connections. */
export class Talk {
  readonly trace = new Trace();
  readonly journal: Entry[] = [];
  readonly variables = new Map<string, unknown>();
  /** The connections that it holds. */
  readonly lines = new Set<Line>();
  /** The first broken SHOULD. */
  warning: Violation | undefined;
  /** Something was sent or left since the server last showed that it is alive. */
  unproven = false;
  /** The server has sent something in this conversation. */
  heard = false;
  /** It was given a connection on which the server had answered before, and had never had bad input. */
  inherited = false;
  /** How many replies that connection had carried. */
  repliesBefore = 0;
  #links = 0;

  constructor(
    readonly exam: Exam,
    readonly check: Check,
    readonly timeoutMs: number,
    /** SHOULDs that this check has reported already. */
    readonly muted: ReadonlySet<string>,
    /** Makes the peer that a handshake gets. */
    readonly peer: () => Peer,
  ) {}

  /** What `peer.expect` blames. */
  get requirement(): string {
    return this.check.requirements[0] ?? 'COM-ANSWER';
  }

  nextLinkNumber(): number {
    return ++this.#links;
  }
}
