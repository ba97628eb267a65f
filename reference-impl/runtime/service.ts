import type { Wire } from 'tcp-conformance';
import type { ByteSource } from './byte-source.js';
import type { Limits } from './limits.js';
import type { WireChoice } from './wire-choice.js';

/** One client, as a handler sees it. */
export interface Connection {
  /** Counts from 1. */
  readonly id: number;
  /** `HOST:PORT`, or `unknown` if it is first asked for after the client has left. */
  readonly remoteAddress: string;
  /** Aborted when the connection has closed. */
  readonly signal: AbortSignal;
  /** Sends a message besides the reply, such as a push. Throws `WireError` if the wire cannot carry it. */
  send(message: unknown): void;
  /** Sends a message and then raw bytes, with nothing between them and no faster than the client reads. */
  sendWithBytes(message: unknown, bytes: AsyncIterable<Buffer>): Promise<void>;
  /** Lets `read` take raw bytes that follow the current request. Call it before the handler's first `await`. */
  readBytes<Result>(read: (source: ByteSource) => Promise<Result>): Promise<Result>;
  /** Reads no more requests, and closes once those that it has read are answered. */
  close(): void;
}

/** Answers a request. It returns the reply, undefined for none, or a promise of either. */
export type Handler<Request = unknown> = (request: Request, connection: Connection) => unknown;

/** Why the runtime could not get a request answered. */
export interface Fault {
  /**
   * After these the connection goes on: `malformed` (a whole frame that does not decode), `internal` (the handler
   * threw), `unsendable` (the wire cannot carry the reply). After these it closes: `broken-frame` (also one past the
   * size limit), `limit` (idle, or too many connections or buffered bytes).
   */
  readonly kind: 'malformed' | 'internal' | 'unsendable' | 'broken-frame' | 'limit';
  /** A sentence that is fit to show the client. */
  readonly message: string;
  /** For `internal` and `unsendable`. */
  readonly request?: unknown;
}

/** A protocol's server, without its plumbing. */
export interface Service {
  readonly wire: WireChoice;
  readonly handle: Handler;
  /**
   * The protocol's error for a fault, or undefined if it has none. With none, a malformed request is ignored, and
   * an ordered connection whose request went unanswered is closed.
   */
  readonly refuse?: (fault: Fault, connection: Connection) => unknown;
  /** Runs first on each connection. Like a handler, it may return a message to send. */
  readonly greet?: (connection: Connection) => unknown;
  /** Hears, once, that nothing more will be read from a connection. Replies may still be sent on it. */
  readonly inputEnded?: (connection: Connection) => void;
  /** Replies carry ids, so a slow handler need not hold up the requests behind it. */
  readonly unordered?: boolean;
  /** Gives back what the service holds, once the server has stopped or has failed to start. */
  readonly release?: () => void;
  /** Replaces the runtime's defaults for this protocol. */
  readonly limits?: Partial<Limits>;
}

export interface ServerOptions {
  /** 127.0.0.1 by default. */
  readonly host?: string;
  /** By default a free port is picked. */
  readonly port?: number;
  /** Hears of connections, faults and handlers that threw. */
  readonly log?: (line: string) => void;
  readonly limits?: Partial<Limits>;
}

/** What the connections of one server share. */
export interface ServerContext {
  readonly service: Service;
  readonly wire: Wire;
  readonly limits: Limits;
  log(line: string): void;
  /** Told by how many bytes a connection's buffers have grown or shrunk. */
  account(change: number): void;
}
