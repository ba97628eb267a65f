import type { Reply } from '../../../session/outcome.js';
import type { Session } from '../../../session/session.js';

const BACKLOG_BYTES = 256 * 1024;

/** A session that outlives a case, with what decides whether the next case may use it. */
export class PooledConnection {
  #replies = 0;
  #sawBadInput = false;
  /** The last reply was an error, after which a server may be about to close. */
  #refused = false;
  #retired = false;
  #hasServed = false;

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

  get reusable(): boolean {
    const { pending, connection, isWaiting } = this.session;
    return !this.#retired && !this.#refused && !isWaiting && pending.all.length === 0 && connection.open;
  }

  noteBadInput(): void {
    this.#sawBadInput = true;
  }

  noteReply({ value, sent }: Reply): void {
    const { protocol } = this.session;
    this.#replies++;
    this.#refused = protocol.isError(value);
    if (this.#hasServed || this.#refused || !sent) return;
    const success = protocol.specOf(sent.request)?.reply;
    this.#hasServed = success === undefined || protocol.fits(success, value);
  }

  /** It has answered a follow-up request. */
  noteWorking(): void {
    this.#hasServed = true;
    this.#refused = false;
  }

  noteHandshakeDone(): void {
    this.#replies = 0;
  }

  /** What comes next on it is not known, so no other case may have it. */
  retire(): void {
    this.#retired = true;
  }
}
