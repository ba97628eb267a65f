import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { type Decoded, formatAddress } from 'tcp-conformance';
import type { ByteSource } from './byte-source.js';
import { Channel } from './channel.js';
import { ConnectionError, reasonOf } from './errors.js';
import type { Connection, Fault, Handler, ServerContext } from './service.js';

/** Takes one client's requests to the service, and its replies and faults back. */
export class ServerConnection implements Connection {
  readonly id: number;
  readonly #socket: Socket;
  readonly #server: ServerContext;
  readonly #channel: Channel;
  #abort: AbortController | undefined;
  #inFlight = 0;
  #inFlightBytes = 0;
  #accounted = 0;
  /** The client has gone, and handlers that did not stop at the signal still hold its requests. */
  #orphaned = false;
  #state: 'open' | 'closing' | 'ended' = 'open';

  constructor(id: number, socket: Socket, server: ServerContext) {
    this.id = id;
    this.#socket = socket;
    this.#server = server;
    this.#channel = new Channel(socket, 'server', server.wire, server.limits.maxMessageBytes, {
      message: (decoded) => this.#receive(decoded),
      end: () => this.close(),
      moved: () => this.account(),
      close: (error) => this.#closed(error),
    });
  }

  /** Looked up only when it is wanted, since that takes a system call. */
  get remoteAddress(): string {
    const { remoteAddress: host, remotePort: port } = this.#socket;
    return host === undefined || port === undefined ? 'unknown' : formatAddress({ host, port });
  }

  get signal(): AbortSignal {
    if (this.#abort === undefined) {
      this.#abort = new AbortController();
      // Each request in flight may listen.
      setMaxListeners(0, this.#abort.signal);
      if (this.#socket.closed) this.#abort.abort();
    }
    return this.#abort.signal;
  }

  get bufferedBytes(): number {
    if (!this.#socket.destroyed) return this.#channel.bufferedBytes + this.#inFlightBytes;
    return this.#orphaned ? this.#inFlightBytes : 0;
  }

  /** Changes whenever the client sends a byte or takes a reply. */
  get progress(): number {
    return this.#socket.bytesRead + this.#socket.bytesWritten - this.#socket.writableLength;
  }

  greet(): void {
    const { greet } = this.#server.service;
    if (greet) this.#run(() => greet(this), undefined, 0);
  }

  send(message: unknown): void {
    this.#channel.send(message);
  }

  sendWithBytes(message: unknown, bytes: AsyncIterable<Buffer>): Promise<void> {
    const frame = this.#channel.encode(message);
    async function* chunks(): AsyncGenerator<Buffer> {
      yield frame;
      yield* bytes;
    }
    return this.#channel.sendBytes(chunks());
  }

  readBytes<Result>(read: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return this.#channel.readBytes(read);
  }

  close(): void {
    if (this.#state !== 'open') return;
    this.#state = 'closing';
    this.#channel.stopReading();
    this.#server.service.inputEnded?.(this);
    // Later, because a handler that closes has yet to return its reply.
    queueMicrotask(() => this.#endIfAnswered());
  }

  /** Closes now, with a reason if the client is in a state to read one. */
  expel(message: string): void {
    const unreachable = this.#state === 'ended' || this.#channel.unsentBytes > 0;
    this.#refuse({ kind: 'limit', message });
    if (unreachable || this.#inFlight > 0) this.#socket.destroy();
    else this.close();
    this.account();
  }

  /** Frees memory: by forgetting earlier frames if they are most of it, or else by closing. */
  relieve(message: string): void {
    const { history } = this.#channel;
    if (history && history.bytes * 2 > this.bufferedBytes) history.forget();
    else this.expel(message);
    this.account();
  }

  account(): void {
    const change = this.bufferedBytes - this.#accounted;
    if (change === 0) return;
    this.#accounted += change;
    this.#server.account(change);
  }

  #receive(decoded: Decoded): void {
    if (decoded.kind === 'message') {
      this.#run(this.#server.service.handle, decoded.value, decoded.bytes.length);
    } else if (decoded.kind === 'bad-payload') {
      this.#refuse({ kind: 'malformed', message: decoded.reason });
    } else {
      this.#refuse({ kind: 'broken-frame', message: decoded.reason });
      this.close();
    }
  }

  #run(handle: Handler, request: unknown, size: number): void {
    try {
      const reply = handle(request, this);
      if (reply instanceof Promise) void this.#await(reply, request, size);
      else this.#reply(reply, request);
    } catch (error) {
      this.#failed(error, request);
    }
  }

  async #await(reply: Promise<unknown>, request: unknown, size: number): Promise<void> {
    const most = this.#server.service.unordered ? Math.ceil(this.#server.limits.maxInFlight) : 1;
    this.#inFlight += 1;
    this.#inFlightBytes += size;
    if (this.#inFlight === most) this.#channel.hold();
    try {
      this.#reply(await reply, request);
    } catch (error) {
      this.#failed(error, request);
    }
    this.#inFlight -= 1;
    this.#inFlightBytes -= size;
    if (this.#inFlight === most - 1) this.#channel.release();
    this.account();
    this.#endIfAnswered();
  }

  #reply(reply: unknown, request: unknown): void {
    if (reply === undefined) return;
    try {
      this.send(reply);
    } catch (error) {
      this.#unanswered({ kind: 'unsendable', message: `The reply cannot be sent: ${reasonOf(error)}`, request });
    }
  }

  #failed(error: unknown, request: unknown): void {
    const abandoned = this.#socket.destroyed && (error instanceof ConnectionError || this.#abort?.signal.aborted);
    if (abandoned) return;
    this.#log(`a handler threw: ${error instanceof Error ? error.stack : reasonOf(error)}`);
    this.#unanswered({ kind: 'internal', message: 'Internal server error', request });
  }

  #unanswered(fault: Fault): void {
    // In an ordered protocol, the client would take the next reply for this one.
    if (!this.#refuse(fault) && !this.#server.service.unordered) this.close();
  }

  /** True if the client was told. */
  #refuse(fault: Fault): boolean {
    this.#log(`${fault.kind}: ${fault.message}`);
    try {
      const refusal = this.#server.service.refuse?.(fault, this);
      if (refusal !== undefined) this.send(refusal);
      return refusal !== undefined;
    } catch (error) {
      this.#log(`the refusal cannot be sent: ${reasonOf(error)}`);
      this.close();
      return false;
    }
  }

  #endIfAnswered(): void {
    if (this.#state !== 'closing' || this.#inFlight > 0) return;
    this.#state = 'ended';
    this.#channel.end();
  }

  #closed(error: Error | undefined): void {
    if (this.#state === 'open') this.#server.service.inputEnded?.(this);
    this.#state = 'ended';
    this.#abort?.abort();
    this.account();
    if (this.#inFlight > 0) {
      setImmediate(() => {
        this.#orphaned = true;
        this.account();
      });
    }
    this.#log(error ? `closed: ${error.message}` : 'closed');
  }

  #log(line: string): void {
    this.#server.log(`#${this.id} ${line}`);
  }
}
