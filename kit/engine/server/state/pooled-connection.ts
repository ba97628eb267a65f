import type { Sent } from '../../../checks/peer.js';
import type { Connection } from '../../../session/connection.js';

const BACKLOG_BYTES = 256 * 1024;

/** A connection with what the engine knows about it. It outlives a case, so that the next can use it. */
export class Line {
  /** Requests that wait for their reply, oldest first. */
  pending: Sent[] = [];
  /** The last pushes, for a check that waits for one. */
  readonly pushes: unknown[] = [];
  replies = 0;
  sawBadInput = false;
  /** The last reply was an error, after which a server may be about to close. */
  refused = false;
  /** What comes next on it is not known, so no other case may have it. */
  spoiled = false;

  constructor(readonly connection: Connection) {}

  /** After a plain close a slow server would read on through all of it, and meanwhile seem dead. */
  get isBacklogged(): boolean {
    return this.pending.some(({ bytes }) => bytes.length > BACKLOG_BYTES);
  }

  get reusable(): boolean {
    return !this.spoiled && !this.refused && this.pending.length === 0 && this.connection.open;
  }
}
