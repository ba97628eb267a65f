import type { Socket } from 'node:net';
import { type Decoded, dial, formatAddress, type Wire } from 'tcp-conformance';
import type { ByteSource } from './byte-source.js';
import { Channel } from './channel.js';
import { ConnectionError, ProtocolError, QueueFullError, reasonOf } from './errors.js';
import { type Log, safeLog } from './log.js';
import { after, LONGEST_DELAY_MS } from './timer.js';
import { DEFAULT_TIMEOUT_MS, type WaitingOptions } from './waiting.js';

/** Bounds a reply, and what may wait to be sent to a server that does not read. */
const DEFAULT_MAX_BYTES = 32 * 1024 * 1024;

/** How long `close` waits for a server to take what is still unsent. */
const CLOSE_MS = 2000;

/** Enough of a message to recognise it by. */
export const QUOTED_LENGTH = 200;

export interface ClientOptions extends WaitingOptions {
  /** `localhost` by default. */
  readonly host?: string;
  /** The protocol's usual port by default. */
  readonly port?: number;
  /** 10 s by default. */
  readonly connectTimeoutMs?: number;
  /** Gives up connecting, and later ends the connection. */
  readonly signal?: AbortSignal;
  /** The longest reply, and the most unsent bytes. 32 MiB by default. */
  readonly maxBytes?: number;
  readonly log?: Log;
  /** Hears that the connection has ended, and why. */
  readonly onClose?: (reason: Error) => void;
}

export interface LinkListener {
  message(value: unknown): void;
  /** A whole frame that does not decode. */
  malformed?(error: ProtocolError, payload: Buffer): void;
  /** The text of an error that answers no request. If the server then closes, that is given as the reason. */
  complaint?(value: unknown): string | undefined;
  /** Called once. `unfinished` is what a server that closed in order sent after its last whole message. */
  close(reason: Error, unfinished: Buffer): void;
}

/** Rejects with `ConnectionError`, or with the reason of the signal. */
export async function connectSocket(options: ClientOptions, usualPort: number | undefined): Promise<Socket> {
  const { host = 'localhost', port = usualPort, connectTimeoutMs = DEFAULT_TIMEOUT_MS, signal } = options;
  if (port === undefined) throw new TypeError('The option "port" is missing, and the protocol has no usual one.');
  try {
    return await dial({ host, port }, Math.min(connectTimeoutMs, LONGEST_DELAY_MS), signal);
  } catch (error) {
    signal?.throwIfAborted();
    const message = `Cannot connect to ${formatAddress({ host, port })}: ${reasonOf(error)}.`;
    throw new ConnectionError(message, { cause: error });
  }
}

/** A client's connection, for a protocol whose replies `Client` cannot match by itself. */
export class Link {
  readonly log: Log;
  /** Settles when the socket has closed. */
  readonly gone: Promise<void>;
  readonly #socket: Socket;
  readonly #channel: Channel;
  readonly #options: ClientOptions;
  readonly #listener: LinkListener;
  #ended: Error | undefined;
  #inOrder = false;
  #complaint: string | undefined;

  constructor(socket: Socket, wire: Wire, options: ClientOptions, listener: LinkListener) {
    const { signal, maxBytes = DEFAULT_MAX_BYTES } = options;
    const abort = (): void => this.fail(signal?.reason instanceof Error ? signal.reason : closedHere());
    this.log = safeLog(options.log);
    this.#socket = socket;
    this.#options = options;
    this.#listener = listener;
    this.gone = new Promise((resolve) => socket.once('close', () => resolve()));
    this.#channel = new Channel(socket, 'client', wire, maxBytes, {
      message: (decoded) => this.#guarded(() => this.#receive(decoded)),
      end: () => void this.#close(this.#endedBy('The server closed the connection'), this.#channel.unfinished),
      close: (error) => {
        signal?.removeEventListener('abort', abort);
        this.#end(this.#endedBy(`The connection was lost${error ? `: ${error.message}` : ''}`));
      },
    });
    signal?.addEventListener('abort', abort);
    this.log(`connected to ${socket.remoteAddress}:${socket.remotePort}`);
  }

  /** Why the connection has ended. Undefined while it is open. */
  get closed(): Error | undefined {
    return this.#ended;
  }

  /** One side chose to close, as opposed to a reset or a fault. */
  get endedInOrder(): boolean {
    return this.#inOrder;
  }

  /** Throws `ConnectionError`, `QueueFullError` or `WireError`, having sent nothing. */
  send(message: unknown): void {
    if (this.#ended) throw this.#ended;
    if (this.#channel.unsentBytes > (this.#options.maxBytes ?? DEFAULT_MAX_BYTES)) {
      throw new QueueFullError(`The server has not read the last ${this.#channel.unsentBytes} bytes.`);
    }
    this.#channel.send(message);
  }

  /** Sends raw bytes, no faster than the server reads. A failure ends the connection. */
  sendBytes(chunks: AsyncIterable<Buffer>): Promise<void> {
    return this.#channel.sendBytes(chunks);
  }

  /** Lets `read` take the raw bytes that follow the current message. No message is delivered until it settles. */
  readBytes<Result>(read: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return this.#channel.readBytes(read);
  }

  /** Delivers no message, and soon reads no byte, until each `pause` has had its `resume`. */
  pause(): void {
    this.#channel.hold();
  }

  resume(): void {
    this.#channel.release();
  }

  /** Sends what is waiting, then closes. */
  close(): Promise<void> {
    return this.#close(closedHere());
  }

  /** Ends the connection at once. */
  fail(reason: Error): void {
    this.#end(reason);
    this.#channel.stopReading();
    this.#socket.destroy();
  }

  async #close(reason: Error, unfinished?: Buffer): Promise<void> {
    this.#inOrder ||= !this.#ended;
    if (this.#end(reason, unfinished)) this.#channel.end();
    const patience = after(CLOSE_MS, () => this.#socket.destroy());
    await this.gone;
    clearTimeout(patience);
  }

  /** False if it had ended already. */
  #end(reason: Error, unfinished: Buffer = Buffer.alloc(0)): boolean {
    if (this.#ended) return false;
    this.#ended = reason;
    this.log(reason.message);
    this.#listener.close(reason, unfinished);
    this.#guarded(() => this.#options.onClose?.(reason));
    return true;
  }

  #endedBy(event: string): ConnectionError {
    const said = this.#complaint === undefined ? '' : ` It had said: ${this.#complaint.slice(0, QUOTED_LENGTH)}`;
    return new ConnectionError(`${event}.${said}`);
  }

  #receive(decoded: Decoded): void {
    if (decoded.kind === 'message') {
      this.#complaint = this.#listener.complaint?.(decoded.value);
      this.#listener.message(decoded.value);
      return;
    }
    const error = new ProtocolError(`The server sent something unreadable: ${decoded.reason}.`);
    if (decoded.kind === 'bad-frame') {
      this.fail(error);
    } else {
      this.log(error.message);
      this.#listener.malformed?.(error, decoded.payload);
    }
  }

  #guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.log(`a listener threw: ${reasonOf(error)}`);
    }
  }
}

function closedHere(): ConnectionError {
  return new ConnectionError('The client has closed the connection.');
}
