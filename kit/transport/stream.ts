import type { Socket } from 'node:net';
import { UsageError } from '../base/index.js';
import { TlsError } from './tls-errors.js';

export type Transport = 'tcp' | 'tls' | 'unix';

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
  /** Undefined during a handshake, when nothing else may be read or written. */
  #socket: Socket | undefined;
  #listener: StreamListener | undefined;
  #unlisten: (() => void) | undefined;

  constructor(socket: Socket, transport: 'tcp' | 'unix', handshake: Handshake) {
    // An error before `listen` must not end the process.
    socket.on('error', () => {});
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    this.transport = transport;
    this.#plain = socket;
    this.#socket = socket;
    this.#isTcp = transport === 'tcp';
    this.#handshake = handshake;
  }

  get destroyed(): boolean {
    return (this.#socket ?? this.#plain).destroyed;
  }

  get writable(): boolean {
    return this.#socket?.writable ?? false;
  }

  get unsentBytes(): number {
    return this.#socket?.writableLength ?? 0;
  }

  listen(listener: StreamListener): void {
    this.#listener = listener;
    const socket = this.#socket;
    if (!socket) return;
    const onData = (chunk: Buffer): void => listener.onData(chunk);
    const onClose = (): void => listener.onEnd('close');
    const onError = (): void => listener.onEnd('reset');
    const onDrain = (): void => listener.onDrain?.();
    socket.on('data', onData).on('end', onClose).on('error', onError).on('drain', onDrain);
    this.#unlisten = () => socket.off('data', onData).off('end', onClose).off('error', onError).off('drain', onDrain);
    if (socket.errored || socket.readableEnded) listener.onEnd(socket.errored ? 'reset' : 'close');
  }

  write(bytes: Buffer, onWritten?: () => void): boolean {
    return this.#socket?.writable === true && this.#socket.write(bytes, onWritten);
  }

  pause(): void {
    this.#socket?.pause();
  }

  resume(): void {
    this.#socket?.resume();
  }

  async startTls(unread?: Buffer): Promise<void> {
    const plain = this.#plain;
    if (this.#socket !== plain) throw new UsageError('The connection has TLS already, so it cannot be upgraded.');
    if (!plain.writable || plain.readableEnded) throw new TlsError('the connection was closed', true);
    this.#unlisten?.();
    this.#socket = undefined;
    plain.pause();
    if (unread?.length) plain.unshift(unread);
    try {
      this.#socket = await this.#handshake(plain);
    } catch (error) {
      plain.destroy();
      throw error;
    }
    this.#socket.on('error', () => {});
    this.transport = 'tls';
    if (this.#listener) this.listen(this.#listener);
  }

  end(): void {
    if (this.#socket) this.#socket.end();
    else this.destroy();
  }

  reset(): void {
    // Node refuses to reset a socket whose FIN is on its way.
    if (this.#isTcp && this.writable) this.#plain.resetAndDestroy();
    this.destroy();
  }

  destroy(): void {
    (this.#socket ?? this.#plain).destroy();
  }
}
