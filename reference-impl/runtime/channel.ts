import type { Socket } from 'node:net';
import {
  type ByteQueue,
  type Decoded,
  type FrameHistory,
  openSession,
  type Side,
  type Wire,
  type WireSession,
} from 'tcp-conformance';
import { ByteSource } from './byte-source.js';
import { Outbox } from './outbox.js';
import { type Due, joinRound } from './round.js';

/** How long a closing side waits for the peer's FIN. Closing at once could reset the connection and lose a message. */
const LINGER_MS = { server: 2000, client: 250 };

/** One connection may keep the others waiting for about this long. The clock is read once in so many messages. */
const TURN_MS = 20;
const MESSAGES_PER_LOOK = 32;

/** More than this waits for no round, in or out: it would gain nothing, and has to count against the memory limit. */
const ROUND_BYTES = 2048;

export interface ChannelListener {
  message(decoded: Decoded): void;
  /** The peer has sent its FIN, and every message before it has been delivered. May be called again. */
  end(): void;
  close(error: Error | undefined): void;
  /** `bufferedBytes` may have changed. */
  moved?(): void;
}

/** Messages over one socket, for either side. Nothing here costs a promise or a timer per message. */
export class Channel {
  readonly history: FrameHistory | undefined;
  readonly #socket: Socket;
  readonly #side: Side;
  readonly #peer: Side;
  readonly #session: WireSession;
  readonly #inbox: ByteQueue;
  readonly #outbox: Outbox;
  readonly #listener: ChannelListener;
  readonly #due: Due = { answer: () => this.#answer(), flush: () => this.#flush() };
  #holds = 0;
  #delivering = false;
  #deaf = false;
  #peerDone = false;
  #wake: (() => void) | undefined;

  /** The socket must allow half-open connections. */
  constructor(socket: Socket, side: Side, wire: Wire, maxMessageBytes: number, listener: ChannelListener) {
    this.#socket = socket;
    this.#side = side;
    this.#peer = side === 'server' ? 'client' : 'server';
    this.#session = openSession(wire, maxMessageBytes);
    this.#inbox = this.#session.queue(this.#peer);
    this.history = this.#session.history(this.#peer);
    this.#outbox = new Outbox(socket);
    this.#listener = listener;

    let failure: Error | undefined;
    socket.on('data', (chunk: Buffer) => this.#receive(chunk));
    socket.on('drain', () => this.#deliver());
    socket.on('end', () => {
      this.#peerDone = true;
      this.#wake?.();
      this.#deliver();
    });
    socket.on('error', (error) => {
      failure = error;
    });
    socket.on('close', () => {
      listener.close(failure);
      this.stopReading();
    });
    const { preamble } = wire[side].framing;
    if (preamble) socket.write(preamble);
  }

  get unsentBytes(): number {
    return this.#outbox.length;
  }

  get bufferedBytes(): number {
    return this.#inbox.length + this.#outbox.length + (this.history?.bytes ?? 0);
  }

  /** What the peer sent after its last whole message. */
  get unfinished(): Buffer {
    return this.#session.unfinished(this.#peer);
  }

  /** Throws `WireError`, having sent nothing, for a message that the wire cannot carry. */
  send(message: unknown): void {
    this.#outbox.add(this.encode(message));
    if (!this.#delivering) this.#flush();
  }

  encode(message: unknown): Buffer {
    return this.#session.encode(this.#side, message);
  }

  async sendBytes(chunks: AsyncIterable<Buffer>): Promise<void> {
    await this.#outbox.stream(chunks);
    this.#deliver();
  }

  /** Stops delivering messages until `release`. */
  hold(): void {
    this.#holds += 1;
  }

  release(): void {
    this.#holds -= 1;
    this.#deliver();
  }

  /** Gives `read` the bytes that follow the last message. Messages go on when it settles. */
  async readBytes<Result>(read: (source: ByteSource) => Promise<Result>): Promise<Result> {
    this.hold();
    try {
      return await read(new ByteSource(this.#inbox, () => this.#more()));
    } finally {
      this.release();
    }
  }

  /** Drops what has come and what will come. */
  stopReading(): void {
    this.#deaf = true;
    this.history?.forget();
    this.#inbox.discard(this.#inbox.length);
    // An empty queue holds on to its memory until it is given another chunk.
    this.#inbox.push(Buffer.alloc(0));
    this.#socket.resume();
    this.#wake?.();
  }

  /** Sends what is waiting, then closes. */
  end(): void {
    this.stopReading();
    this.#socket.once('finish', () => {
      const linger = setTimeout(() => this.#socket.destroy(), LINGER_MS[this.#side]).unref();
      this.#socket.once('close', () => clearTimeout(linger));
    });
    this.#outbox.end();
  }

  /** Only a server waits for its peer to read. If both sides did, each could wait for the other. */
  get #blocked(): boolean {
    return this.#holds > 0 || (this.#side === 'server' && this.#outbox.congested);
  }

  #receive(chunk: Buffer): void {
    if (this.#deaf) return;
    this.#session.feed(this.#peer, chunk);
    if (this.#blocked) this.#socket.pause();
    this.#wake?.();
    if (this.#side === 'server' && this.#inbox.length <= ROUND_BYTES) joinRound(this.#due);
    else this.#deliver();
  }

  #deliver(): void {
    if (this.#delivering) return;
    this.#answer();
    this.#flush();
  }

  #answer(): void {
    this.#delivering = true;
    const starved = this.#deliverTurn();
    this.#delivering = false;
    if (this.#outbox.length > ROUND_BYTES) this.#flush();
    if (!starved) return;
    if (this.#peerDone) this.#listener.end();
    else if (this.#socket.isPaused()) this.#socket.resume();
  }

  #flush(): void {
    this.#outbox.flush();
    this.#listener.moved?.();
  }

  /** True if it stopped for want of bytes. */
  #deliverTurn(): boolean {
    let deadline: number | undefined;
    for (let count = 1; !this.#deaf && !this.#blocked; count += 1) {
      const decoded = this.#session.next(this.#peer);
      if (decoded === undefined) return true;
      this.#listener.message(decoded);
      if (count % MESSAGES_PER_LOOK !== 0) continue;
      deadline ??= performance.now() + TURN_MS;
      if (performance.now() > deadline) {
        this.hold();
        setImmediate(() => this.release());
      }
    }
    return false;
  }

  async #more(): Promise<boolean> {
    if (this.#deaf || this.#peerDone) return false;
    this.#socket.resume();
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    this.#wake = undefined;
    return true;
  }
}
