import type { Socket } from 'node:net';
import { Alarm } from '../transport/alarm.js';
import { openSession } from '../wire/session.js';
import type { Decoded, Wire, WireSession } from '../wire/types.js';
import type { Trace } from './trace.js';

/** The longest message that the kit reads from a server. */
export const MESSAGE_LIMIT = 8 * 1024 * 1024;

/** The longest that a socket lingers after the kit has left, so that what was written gets out. */
const LINGER_MS = 1000;

export type Leaving = 'fin' | 'half' | 'reset';

export type Silence =
  | { readonly kind: 'closed'; readonly reset: boolean; readonly unfinished: Buffer; readonly unheard: boolean }
  | { readonly kind: 'timeout'; readonly unfinished: Buffer };

/** The client's end of one connection: bytes out, messages in, and a deadline on every wait. */
export class Connection {
  readonly session: WireSession;
  /** Where events are recorded. Each conversation that uses the connection sets its own. */
  trace: Trace;
  /** Settles when the server's end has closed. */
  readonly ended: Promise<void>;
  bytesReceived = 0;
  readonly #socket: Socket;
  readonly #alarm = new Alarm();
  #end: 'close' | 'reset' | undefined;
  #left = false;
  #wake: (() => void) | undefined;

  constructor(socket: Socket, wire: Wire, trace: Trace) {
    this.#socket = socket;
    this.session = openSession(wire, MESSAGE_LIMIT);
    this.trace = trace;
    trace.add(this, 'client', 'open');
    socket.on('data', (chunk: Buffer) => this.#onData(chunk));
    this.ended = new Promise((resolve) => {
      const onEnd = (how: 'close' | 'reset'): void => {
        if (!this.#end && !this.#left) this.trace.add(this, 'server', how);
        this.#end ??= how;
        this.#wake?.();
        resolve();
      };
      socket.on('end', () => onEnd('close'));
      socket.on('error', () => onEnd('reset'));
      socket.on('close', () => {
        onEnd('close');
        this.#alarm.stop();
      });
    });
  }

  /** Neither side has closed. */
  get open(): boolean {
    return !this.#end && !this.#left && this.#socket.writable;
  }

  /** The server has stopped reading. */
  get congested(): boolean {
    return this.#socket.writableLength > MESSAGE_LIMIT / 8;
  }

  write(bytes: Buffer): void {
    this.trace.add(this, 'client', 'data', bytes);
    if (this.#socket.writable) this.#socket.write(bytes);
  }

  /** The next message if it is here already. */
  poll(): Decoded | undefined {
    return this.session.next('server');
  }

  /** Waits for the next message until `deadline`, on the clock of `performance.now()`. */
  receive(deadline: number): Promise<Decoded | Silence> {
    return this.#waitFor(() => this.poll(), deadline);
  }

  /** Waits for raw bytes, whatever the framing. */
  receiveBytes(length: number, deadline: number): Promise<Buffer | Silence> {
    const queue = this.session.queue('server');
    return this.#waitFor(() => (queue.length >= length ? queue.take(length) : undefined), deadline);
  }

  /**
   * `fin` ends politely, and reads on until the server has closed too. `abrupt` closes the socket
   * as an exiting process does, so that whatever the server still sends is met by a reset.
   */
  leave(how: Leaving | 'abrupt'): void {
    if (this.#left) return;
    this.trace.add(this, 'client', how === 'reset' ? 'reset' : 'close');
    const socket = this.#socket;
    this.#left = how !== 'half';
    if (socket.destroyed) return;
    if (how === 'half') socket.end();
    else if (how === 'reset' && socket.writable) socket.resetAndDestroy();
    else if (how === 'fin' && !this.#end) {
      const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
      socket.end().resume().unref();
      void this.ended.then(() => {
        clearTimeout(timer);
        socket.destroy();
      });
    } else socket.destroy();
  }

  destroy(): void {
    this.#left = true;
    this.#socket.destroy();
  }

  #onData(chunk: Buffer): void {
    this.bytesReceived += chunk.length;
    if (this.#left) {
      if (this.bytesReceived > MESSAGE_LIMIT) this.#socket.destroy();
      return;
    }
    this.trace.add(this, 'server', 'data', chunk);
    this.session.feed('server', chunk);
    if (this.#wake) this.#wake();
    // A server that floods fills its own buffers, not ours.
    else if (this.session.queue('server').length > MESSAGE_LIMIT / 8) this.#socket.pause();
  }

  async #waitFor<T>(take: () => T | undefined, deadline: number): Promise<T | Silence> {
    for (let late = false; ; ) {
      const taken = take();
      if (taken !== undefined) return taken;
      if (this.#end) {
        const unheard = this.bytesReceived === 0;
        return { kind: 'closed', reset: this.#end === 'reset', unfinished: this.#unfinished(), unheard };
      }
      if (late) return { kind: 'timeout', unfinished: this.#unfinished() };
      late = await this.#activity(deadline);
    }
  }

  #unfinished(): Buffer {
    return this.session.unfinished('server');
  }

  /** Resolves when something has happened, to whether the deadline has passed. */
  #activity(deadline: number): Promise<boolean> {
    if (this.#socket.isPaused()) this.#socket.resume();
    return new Promise((resolve) => {
      const wake = (late: boolean): void => {
        this.#alarm.cancel();
        this.#wake = undefined;
        resolve(late);
      };
      this.#wake = () => wake(performance.now() > deadline + LINGER_MS);
      this.#alarm.set(deadline, () => wake(true));
    });
  }
}
