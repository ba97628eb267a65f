import type { Session } from '../../../session/session.js';

const BACKLOG_BYTES = 256 * 1024;

/** A session that outlives a case, with what decides whether the next case may use it. */
export class PooledConnection {
  #replies = 0;
  #sawBadInput = false;
  /** The last reply was an error, after which a server may be about to close. */
  #refused = false;
  #retired = false;

  constructor(readonly session: Session) {}

  /** Since the handshake. */
  get replies(): number {
    return this.#replies;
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

  noteReply(reply: unknown): void {
    this.#replies++;
    this.#refused = this.session.protocol.isError(reply);
  }

  /** It has answered a follow-up request. */
  noteWorking(): void {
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
