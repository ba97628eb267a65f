import type { Socket } from 'node:net';
import { ProtocolError, RefusedError } from './errors.js';
import { type ClientOptions, connectSocket, Link, QUOTED_LENGTH } from './link.js';
import { type RequestOptions, Waiting } from './waiting.js';
import { resolveWire, type WireChoice } from './wire-choice.js';

/** A protocol's client, without its plumbing. */
export interface ClientProtocol {
  readonly wire: WireChoice;
  /** The usual port. */
  readonly port?: number;
  /** How replies find their requests. Without this they come in order. */
  readonly ids?: {
    ofRequest(request: unknown): unknown;
    ofReply(reply: unknown, isWaiting: (id: unknown) => boolean): unknown;
  };
  /** Tells a message that answers no request. */
  readonly isPush?: (message: unknown) => boolean;
  /** Without ids, where a server may ignore a request: true if this reply cannot be for it, and so is for a later one. */
  readonly passesOver?: (request: unknown, reply: unknown) => boolean;
  /** Why this reply is a refusal, or undefined if it is none. */
  readonly refusal?: (reply: unknown) => string | undefined;
}

export interface PushOptions extends ClientOptions {
  /** Hears each message that answers no request. */
  readonly onPush?: (message: unknown) => void;
}

/** Requests and replies over one connection. Any number may be in flight. */
export class Client {
  readonly #protocol: ClientProtocol;
  readonly #link: Link;
  readonly #waiting: Waiting<unknown, unknown>;
  // Without ids, a request is known by its turn. One that was given up keeps it, so its late reply is dropped.
  #asked = 0;
  #answered = 0;
  /** By turn, for `passesOver`. */
  readonly #unanswered = new Map<number, unknown>();

  constructor(socket: Socket, protocol: ClientProtocol, options: PushOptions) {
    this.#protocol = protocol;
    this.#waiting = new Waiting(options);
    this.#link = new Link(socket, resolveWire(protocol.wire), options, {
      message: (message) => {
        if (!this.#takeAsReply(message)) options.onPush?.(message);
      },
      complaint: protocol.refusal,
      malformed: (error) => {
        if (!protocol.ids && this.#answered < this.#asked) this.#waiting.reject(this.#nextTurn(), error);
      },
      close: (reason) => this.#waiting.rejectAll(reason),
    });
  }

  get closed(): boolean {
    return this.#link.closed !== undefined;
  }

  /**
   * Sends a request and waits for its reply. Rejects with `RefusedError` for a refusal, and with `ProtocolError` for
   * a reply that `isReply` does not accept.
   */
  async request<Reply = unknown>(
    request: unknown,
    options: RequestOptions = {},
    isReply?: (reply: unknown) => reply is Reply,
  ): Promise<Reply> {
    const { ids, refusal } = this.#protocol;
    const reply = await this.#waiting.wait(ids ? ids.ofRequest(request) : this.#asked, options, () => {
      this.#link.send(request);
      if (this.#protocol.passesOver) this.#unanswered.set(this.#asked, request);
      this.#asked += 1;
    });
    const reason = refusal?.(reply);
    if (reason !== undefined) throw new RefusedError(reason, reply);
    if (isReply && !isReply(reply)) throw unexpectedReply(reply);
    return reply as Reply;
  }

  /** In a protocol without ids, waits for the next message as if it had been asked for, as a greeting is. */
  receive(options: RequestOptions = {}): Promise<unknown> {
    return this.#waiting.wait(this.#asked, options, () => {
      if (this.#link.closed) throw this.#link.closed;
      this.#asked += 1;
    });
  }

  /** Sends a message that gets no reply. */
  send(message: unknown): void {
    this.#link.send(message);
  }

  /** Requests that are still waiting reject with `ConnectionError`. */
  close(): Promise<void> {
    return this.#link.close();
  }

  #takeAsReply(message: unknown): boolean {
    const { ids, isPush } = this.#protocol;
    if (isPush?.(message)) return false;
    if (!ids) this.#dropIgnored(message);
    if (!ids && this.#answered === this.#asked) return false;
    const key = ids ? ids.ofReply(message, (id) => this.#waiting.has(id)) : this.#nextTurn();
    if (ids && !this.#waiting.has(key)) return false;
    this.#waiting.resolve(key, message);
    return true;
  }

  /** The last request that waits is never dropped: a reply that does not fit it is an error of the server. */
  #dropIgnored(reply: unknown): void {
    const { passesOver } = this.#protocol;
    while (this.#asked - this.#answered > 1 && passesOver?.(this.#unanswered.get(this.#answered), reply)) {
      this.#waiting.reject(this.#nextTurn(), new RefusedError('The server ignored the request.', undefined));
    }
  }

  #nextTurn(): number {
    this.#unanswered.delete(this.#answered);
    return this.#answered++;
  }
}

/** Rejects with `ConnectionError` if no connection can be made in time. */
export async function openClient(protocol: ClientProtocol, options: PushOptions = {}): Promise<Client> {
  const wire = resolveWire(protocol.wire);
  return new Client(await connectSocket(options, protocol.port), { ...protocol, wire }, options);
}

export function unexpectedReply(reply: unknown): ProtocolError {
  return new ProtocolError(`The reply does not fit its request: ${JSON.stringify(reply).slice(0, QUOTED_LENGTH)}`);
}
