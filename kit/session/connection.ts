import { type Clock, within } from '../base/index.js';
import type { Stream, StreamListener, Transport } from '../transport/stream.js';
import { handshakeWithin } from '../transport/tls.js';
import { type Decoded, openSession, type Side, type Wire, type WireSession } from '../wire/index.js';
import { otherSide } from '../wire/payload.js';
import type { Outcome } from './outcome.js';
import type { Trace } from './trace.js';

/** The longest message that the kit reads from a server. */
export const MESSAGE_LIMIT = 8 * 1024 * 1024;
/** Past this many bytes that nobody reads, in either direction, the peer's buffers fill in place of ours. */
const BACKLOG_BYTES = 1024 * 1024;
/** A flood keeps timers from running. So many messages past its deadline end a wait all the same. */
const FLOOD_MESSAGES = 10_000;
/** The longest that a stream lingers after the kit has left, so that what was written gets out. */
const LINGER_MS = 1000;

/** `fin` reads on until the peer has closed too. `half` only stops sending. `abrupt` closes without reading. */
export type Leaving = 'fin' | 'half' | 'reset' | 'abrupt';

export type Silence = Outcome & { readonly kind: 'closed' | 'timeout' };

export interface ConnectionSetup {
  readonly wire: Wire;
  /** The side that the kit plays. */
  readonly side: Side;
  readonly clock: Clock;
  readonly trace?: Trace;
  readonly messageLimit?: number;
  /** Hears of each event after the connection has taken it in. */
  readonly listener?: Partial<StreamListener>;
}

/** The kit's end of one connection, as a client or a server: bytes out, messages in, and a deadline on every wait. */
export class Connection {
  readonly wire: WireSession;
  readonly clock: Clock;
  /** Where events are recorded. Each conversation that uses the connection sets its own. */
  trace: Trace | undefined;
  /** Settles when the peer's end has closed. */
  readonly ended: Promise<void>;
  readonly #stream: Stream;
  readonly #side: Side;
  readonly #peer: Side;
  /** Each looks whether its wait is over. */
  readonly #waits = new Set<() => void>();
  #bytesReceived = 0;
  #polls = 0;
  #end: 'close' | 'reset' | undefined;
  #left = false;
  #hasEndedTls = false;

  constructor(stream: Stream, { wire, side, clock, trace, messageLimit = MESSAGE_LIMIT, listener }: ConnectionSetup) {
    this.wire = openSession(wire, messageLimit);
    this.clock = clock;
    this.trace = trace;
    this.#stream = stream;
    this.#side = side;
    this.#peer = otherSide(side);
    trace?.add(this, 'client', 'open');
    this.ended = new Promise((resolve) => {
      stream.listen({
        onData: (chunk) => this.#onData(chunk, listener),
        onDrain: () => listener?.onDrain?.(),
        onEnd: (how) => {
          this.#onEnd(how);
          listener?.onEnd?.(how);
          resolve();
        },
      });
      void stream.closed.then(() => resolve(this.#onEnd('close')));
    });
  }

  get transport(): Transport {
    return this.#stream.transport;
  }

  /** Neither side has closed. */
  get open(): boolean {
    return !this.#end && !this.#left && this.#stream.writable;
  }

  /** The peer has stopped reading. */
  get congested(): boolean {
    return this.#stream.unsentBytes > BACKLOG_BYTES;
  }

  /** The bytes of a message that has begun and is not yet whole. */
  get unfinished(): Buffer {
    return this.wire.unfinished(this.#peer);
  }

  write(bytes: Buffer): void {
    this.trace?.add(this, this.#side, 'data', bytes);
    this.#stream.write(bytes);
  }

  /**
   * Upgrades to TLS. What has come and has not been read counts as the start of the peer's handshake.
   * Rejects with `UsageError` if a setting is at fault, or else with `TlsError`.
   */
  async startTls(timeoutMs: number): Promise<void> {
    const queue = this.wire.queue(this.#peer);
    await handshakeWithin(this.#stream, timeoutMs, { clock: this.clock, unread: queue.take(queue.length) });
  }

  /** Leaves what comes in the system's buffers, until the next wait. */
  stopReading(): void {
    this.#stream.pause();
  }

  /** The next message if it is here already. */
  poll(): Decoded | undefined {
    this.#polls++;
    return this.wire.next(this.#peer);
  }

  /** Waits for raw bytes, whatever the framing. */
  receiveBytes(length: number, waitMs: number): Promise<Buffer | Silence> {
    const queue = this.wire.queue(this.#peer);
    return this.waitFor(() => (queue.length >= length ? queue.take(length) : undefined), waitMs);
  }

  /** Calls `take` now and whenever bytes come, until it gives something. Several waits may run at once. */
  waitFor<T>(take: () => T | undefined, waitMs: number): Promise<T | Silence> {
    return new Promise((resolve, reject) => {
      let cancel: (() => void) | undefined;
      const deadline = this.clock.now() + waitMs;
      let pollsInTime = this.#polls;
      const isFlooded = (): boolean => {
        if (this.clock.now() <= deadline) pollsInTime = this.#polls;
        return this.#polls - pollsInTime > FLOOD_MESSAGES;
      };
      const look = (isLate = false): void => {
        try {
          const found = take() ?? this.#silence(isLate || isFlooded(), waitMs);
          if (found === undefined) return;
          resolve(found);
        } catch (error) {
          reject(error);
        }
        cancel?.();
        this.#waits.delete(look);
      };
      this.#waits.add(look);
      look();
      if (!this.#waits.has(look)) return;
      if (Number.isFinite(waitMs)) cancel = this.clock.after(waitMs, () => look(true));
      this.#stream.resume();
    });
  }

  leave(how: Leaving): void {
    if (this.#left) return;
    this.trace?.add(this, this.#side, how === 'reset' ? 'reset' : 'close');
    const stream = this.#stream;
    this.#left = how !== 'half';
    this.#hasEndedTls = how === 'half' && !this.#end && stream.transport === 'tls';
    if (how === 'half') stream.end();
    else if (how === 'reset') stream.reset();
    else if (how === 'fin' && !this.#end) {
      stream.end();
      stream.resume();
      void within(this.clock, LINGER_MS, this.ended).then(() => stream.destroy());
    } else stream.destroy();
  }

  /** Leaves politely, and gives the peer at most this long to close its end. */
  async close(waitMs: number): Promise<void> {
    this.leave('fin');
    await within(this.clock, waitMs, this.ended);
    this.destroy();
  }

  destroy(): void {
    this.#left = true;
    this.#stream.destroy();
  }

  #onData(chunk: Buffer, listener: ConnectionSetup['listener']): void {
    this.#bytesReceived += chunk.length;
    if (this.#left) {
      if (this.#bytesReceived > MESSAGE_LIMIT) this.#stream.destroy();
      return;
    }
    this.trace?.add(this, this.#peer, 'data', chunk);
    this.wire.feed(this.#peer, chunk);
    listener?.onData?.(chunk);
    if (this.#waits.size === 0 && this.wire.queue(this.#peer).length > BACKLOG_BYTES) this.#stream.pause();
    for (const look of this.#waits) look();
  }

  #onEnd(how: 'close' | 'reset'): void {
    if (!this.#end && !this.#left) this.trace?.add(this, this.#peer, how);
    this.#end ??= how;
    for (const look of this.#waits) look();
  }

  #silence(isLate: boolean, waitedMs: number): Silence | undefined {
    if (!this.#end) return isLate ? { kind: 'timeout', waitedMs, unfinished: this.unfinished } : undefined;
    const unheard = this.#bytesReceived === 0;
    return {
      kind: 'closed',
      reset: this.#end === 'reset',
      unfinished: this.unfinished,
      unheard,
      ...(this.#hasEndedTls && { endsTls: true }),
    };
  }
}
