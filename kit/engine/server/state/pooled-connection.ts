import type { Reply } from '../../../session/outcome.js';
import type { Session } from '../../../session/session.js';

const BACKLOG_BYTES = 256 * 1024;

/** A session that outlives a case, with what decides whether the next case may use it. */
export class PooledConnection {
  /** What its handshake and its replies have captured. */
  readonly variables = new Map<string, unknown>();
  #replies = 0;
  #sawBadInput = false;
  /** The last reply was an error, after which a server may be about to close. */
  #refused = false;
  #retired = false;
  #hasServed = false;
  /** How many transitions it had taken when a case first got it. */
  #movesAtFirst = 0;
  #requests = 0;
  #refusals = 0;

  constructor(readonly session: Session) {}

  /** Since the handshake. */
  get replies(): number {
    return this.#replies;
  }

  /** A request has succeeded on it, so the server has not turned it away. */
  get hasServed(): boolean {
    return this.#hasServed;
  }

  get sawBadInput(): boolean {
    return this.#sawBadInput;
  }

  /** After a plain close a slow server would read on through all of it, and meanwhile seem dead. */
  get isBacklogged(): boolean {
    return this.session.pending.all.some(({ bytes }) => bytes.length > BACKLOG_BYTES);
  }

  /** How many more requests the server has to take on it. */
  get requestsLeft(): number {
    const { requests = Infinity, refusals = Infinity } = this.session.protocol.manifest.perConnection ?? {};
    return this.#refusals >= refusals ? 0 : requests - this.#requests;
  }

  get reusable(): boolean {
    const { pending, connection, isWaiting, expectsReply } = this.session;
    const isIdle = !isWaiting && !expectsReply && pending.all.length === 0 && connection.open;
    return !this.#retired && !this.#refused && isIdle && this.#isAsItWas && this.requestsLeft > this.#requests;
  }

  /** The next case must not rest on a transition that this one was testing, nor on a refusal that may have been one. */
  get #isAsItWas(): boolean {
    const { state, moves, isSureOfState } = this.session;
    return (
      state === undefined ||
      (isSureOfState && moves === this.#movesAtFirst && this.#refusals === 0 && !this.#sawBadInput)
    );
  }

  noteRequests(count: number): void {
    this.#requests += count;
  }

  noteBadInput(): void {
    this.#sawBadInput = true;
  }

  noteReply({ value, sent }: Reply): void {
    const { protocol } = this.session;
    this.#replies++;
    this.#refused = protocol.isError(value);
    if (this.#refused) this.#refusals++;
    if (this.#hasServed || this.#refused || !sent) return;
    const success = protocol.in(sent.state).specOf(sent.request)?.reply;
    this.#hasServed = success === undefined || protocol.fits(success, value);
  }

  /** It has answered a follow-up request. */
  noteWorking(): void {
    this.#hasServed = true;
    this.#refused = false;
  }

  noteHandshakeDone(): void {
    this.#replies = 0;
    this.#movesAtFirst = this.session.moves;
  }

  /** What comes next on it is not known, so no other case may have it. */
  retire(): void {
    this.#retired = true;
  }
}
