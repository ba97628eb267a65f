import type { Clock } from '../../base/index.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { Connection } from '../../session/connection.js';
import type { Stream } from '../../transport/stream.js';
import { answersProbe, hasSignatureOf, MOST_BYTES, stepsOf } from './probes.js';

/** After this, a quick probe closes its sending half. A server of some other protocol then closes at once. */
const HALF_CLOSE_MS = 220;
/** A close later than this after the last step may just be an idle timeout. */
const PROMPT_CLOSE_MS = 450;
/** Bytes that fit no protocol so far may be the first piece of a message. */
const REST_MS = 250;
/** A server that turns a client away does so within this time. */
const REFUSAL_MS = 15;
const LEAVE_MS = 50;

/** What the probes of one detection share. */
export interface Detection {
  readonly candidates: readonly PreparedProtocol[];
  readonly clock: Clock;
  readonly signal: AbortSignal | undefined;
  /** The factor by which a longer --timeout stretches every wait. */
  readonly stretch: number;
}

/** One protocol's probe on one connection. It listens for every protocol in the answer. */
export class ProbeConnection {
  readonly #connection: Connection;
  #sent: Buffer = Buffer.alloc(0);
  #closed = false;
  #halfClosed = false;

  constructor(
    stream: Stream,
    readonly own: PreparedProtocol,
    readonly detection: Detection,
  ) {
    this.#connection = new Connection(stream, { wire: own.wire, side: 'client', clock: detection.clock });
  }

  /** No message is ever taken off the connection, because any protocol's framing may be the right one. */
  get received(): Buffer {
    return this.#connection.unfinished.subarray(0, MOST_BYTES);
  }

  /** The server closed with nothing said. It may have met the half-close, or still been busy with the last connection. */
  get wasCutShort(): boolean {
    return this.#closed && !this.#spoke;
  }

  /** Waits a moment with nothing sent, so that a close cannot be an answer to the probe. */
  async isTurnedAway(): Promise<boolean> {
    await this.#waitForBytes(MOST_BYTES, REFUSAL_MS);
    return this.wasCutShort;
  }

  async play(isQuick: boolean): Promise<PreparedProtocol | undefined> {
    const { clock, stretch } = this.detection;
    const steps = stepsOf(this.own);
    for (const [at, { bytes, waitMs }] of steps.entries()) {
      const isLast = at === steps.length - 1;
      this.#sent = Buffer.concat([this.#sent, bytes]);
      this.#connection.write(bytes);
      const began = clock.now();
      const found = await this.#listen(waitMs * stretch, isQuick && isLast);
      if (found || this.#spoke) return found ?? this.#recognised(true);
      if (!this.#closed) continue;
      const isPrompt = isLast && !this.#halfClosed && clock.now() - began < PROMPT_CLOSE_MS;
      return isPrompt && this.received.length === 0 && this.own.manifest.probe?.acceptClose ? this.own : undefined;
    }
    return undefined;
  }

  /** A server that takes one client at a time may refuse the next until it has seen this one go. */
  leave(): Promise<void> {
    return this.#connection.close(LEAVE_MS);
  }

  async #listen(waitMs: number, halfCloses: boolean): Promise<PreparedProtocol | undefined> {
    const { clock, stretch } = this.detection;
    const began = clock.now();
    let until = began + waitMs;
    let halfCloseAt = halfCloses ? began + HALF_CLOSE_MS * stretch : Number.POSITIVE_INFINITY;
    for (let judged = 0; !this.#closed && judged < MOST_BYTES && clock.now() < until; ) {
      if (await this.#waitForBytes(judged, Math.min(until, halfCloseAt) - clock.now())) {
        const found = this.#recognised(false);
        if (found) return found;
        if (judged === 0 && this.#spoke) until = Math.min(began + waitMs, clock.now()) + REST_MS * stretch;
        judged = this.received.length;
      }
      if (!this.#closed && clock.now() >= halfCloseAt) {
        halfCloseAt = Number.POSITIVE_INFINITY;
        this.#halfClosed = true;
        this.#connection.leave('half');
      }
    }
    return undefined;
  }

  /** Whether more than `known` bytes have come within the time. */
  async #waitForBytes(known: number, waitMs: number): Promise<boolean> {
    const end = await this.#connection.waitFor(() => this.received.length > known || undefined, Math.max(0, waitMs));
    this.detection.signal?.throwIfAborted();
    this.#closed ||= end !== true && end.kind === 'closed';
    return end === true;
  }

  /** What a plain echo server sends back looks like a message of every protocol. */
  get #spoke(): boolean {
    return !this.received.equals(this.#sent.subarray(0, this.received.length));
  }

  /** One byte is a whole reply in some protocols and the start of one in others, so those wait for the end. */
  #recognised(isFinal: boolean): PreparedProtocol | undefined {
    if (!this.#spoke) return undefined;
    const { own, received } = this;
    const mayTell = ({ manifest }: PreparedProtocol): boolean => isFinal || !manifest.oneRequestPerConnection;
    const signed = [own, ...this.detection.candidates].find((each) => mayTell(each) && hasSignatureOf(each, received));
    return signed ?? (answersProbe(own, received) ? own : undefined);
  }
}
