import type { Socket } from 'node:net';
import { UsageError } from '../base/index.js';
import type { Transport } from './address.js';
import { TlsError } from './tls-errors.js';
import { readPastFailedWrites } from './unix.js';

export type { Transport };

export interface StreamListener {
  onData(chunk: Buffer): void;
  /** The other side sends no more. A reset may follow a close. */
  onEnd(how: 'close' | 'reset'): void;
  /** All that was waiting to be written has gone out. */
  onDrain?(): void;
}

/** Bytes to and from one peer. Nothing above this folder holds a socket. */
export interface Stream {
  /** `tls` once it has been upgraded. */
  readonly transport: Transport;
  /** Settles when both directions are over. */
  readonly closed: Promise<void>;
  readonly destroyed: boolean;
  readonly writable: boolean;
  readonly unsentBytes: number;
  /** Begins to read. A stream has one listener. */
  listen(listener: StreamListener): void;
  /** Returns false when the writer should wait for `onDrain`. */
  write(bytes: Buffer, onWritten?: () => void): boolean;
  pause(): void;
  resume(): void;
  /**
   * Upgrades in place, as the client if the kit dialled and as the server if it accepted. `unread` is what has come
   * already of the peer's handshake. Rejects with `UsageError` if a setting is at fault, or else with `TlsError`.
   */
  startTls(unread?: Buffer): Promise<void>;
  /** Closes the sending half. TLS sends its close_notify first. */
  end(): void;
  /** A Unix socket has no reset, and is closed at once. */
  reset(): void;
  /** Closes as an exiting process does: whatever the peer still sends is met by a reset. */
  destroy(): void;
}

/** One side's TLS handshake. It gives the socket that takes the plain one's place. */
export type Handshake = (plain: Socket) => Promise<Socket>;

export class SocketStream implements Stream {
  readonly closed: Promise<void>;
  transport: Transport;
  readonly #plain: Socket;
  readonly #isTcp: boolean;
  readonly #handshake: Handshake;
  /** Undefined during a handshake. */
  #socket: Socket | undefined;
  /** What is to be done once the handshake is over. */
  #held: ((socket: Socket) => void)[] = [];
  #heldBytes = 0;
  #isEnding = false;
  #isResetting = false;
  #listener: StreamListener | undefined;
  #unlisten: (() => void) | undefined;

  /** It begins in plain, also where `over` is `tls`. */
  constructor(socket: Socket, over: Transport, handshake: Handshake) {
    // An error before `listen` must not end the process.
    socket.on('error', () => {});
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    if (over === 'unix') readPastFailedWrites(socket);
    this.transport = over === 'unix' ? 'unix' : 'tcp';
    this.#plain = socket;
    this.#socket = socket;
    this.#isTcp = over !== 'unix';
    this.#handshake = handshake;
  }

  get destroyed(): boolean {
    return this.#isResetting || (this.#socket ?? this.#plain).destroyed;
  }

  get writable(): boolean {
    return !this.destroyed && (this.#socket?.writable ?? !this.#isEnding);
  }

  get unsentBytes(): number {
    return this.#socket?.writableLength ?? this.#heldBytes;
  }

  listen(listener: StreamListener): void {
    this.#listener = listener;
    const socket = this.#socket;
    if (!socket) return void (this.destroyed && listener.onEnd('close'));
    const onData = (chunk: Buffer): void => listener.onData(chunk);
    const onClose = (): void => listener.onEnd('close');
    const onError = (): void => listener.onEnd('reset');
    const onDrain = (): void => listener.onDrain?.();
    socket.on('data', onData).on('end', onClose).on('error', onError).on('drain', onDrain);
    this.#unlisten = () => socket.off('data', onData).off('end', onClose).off('error', onError).off('drain', onDrain);
    if (socket.errored || socket.readableEnded) listener.onEnd(socket.errored ? 'reset' : 'close');
  }

  write(bytes: Buffer, onWritten?: () => void): boolean {
    if (!this.writable) return false;
    if (this.#socket) return this.#socket.write(bytes, onWritten);
    this.#heldBytes += bytes.length;
    this.#held.push((socket) => socket.write(bytes, onWritten));
    return true;
  }

  pause(): void {
    this.#whenReady((socket) => socket.pause());
  }

  resume(): void {
    this.#whenReady((socket) => socket.resume());
  }

  async startTls(unread?: Buffer): Promise<void> {
    const plain = this.#plain;
    if (this.#socket !== plain) throw new UsageError('The connection has TLS already, so it cannot be upgraded.');
    if (!plain.writable || plain.readableEnded) throw new TlsError('the connection was closed', true);
    this.#unlisten?.();
    this.#socket = undefined;
    this.transport = 'tls';
    plain.pause();
    if (unread?.length) plain.unshift(unread);
    try {
      this.#socket = await this.#handshake(plain);
    } catch (error) {
      plain.destroy();
      this.#listener?.onEnd('close');
      throw error;
    }
    this.#socket.on('error', () => {});
    if (this.#listener) this.listen(this.#listener);
    for (const act of this.#held.splice(0)) act(this.#socket);
  }

  end(): void {
    this.#isEnding = true;
    this.#whenReady((socket) => socket.end());
  }

  reset(): void {
    // Node refuses to reset a socket whose FIN is on its way.
    if (!this.#isTcp || !this.writable) this.destroy();
    else if (this.transport === 'tcp') this.#plain.resetAndDestroy();
    else {
      // Node crashes if the socket under TLS goes while one of its callbacks is on the stack.
      this.#isResetting = true;
      this.#unlisten?.();
      setImmediate(() => this.#plain.destroyed || this.#plain.resetAndDestroy());
    }
  }

  destroy(): void {
    if (!this.#isResetting) (this.#socket ?? this.#plain).destroy();
  }

  #whenReady(act: (socket: Socket) => void): void {
    if (this.#isResetting) return;
    if (this.#socket) act(this.#socket);
    else this.#held.push(act);
  }
}
