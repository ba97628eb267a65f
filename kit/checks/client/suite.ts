import type { Fault } from '../../spec/messages.js';
import type { Pattern } from '../../spec/pattern/index.js';
import type { ProtocolOptions } from '../../wire/types.js';
import type { Answer, ClientCheck } from './check.js';

export interface AnswerContext {
  /** The request's operation, or with a fault the nearest one. */
  readonly operation?: string | undefined;
  /** Present when the request is bad. */
  readonly fault?: Fault | undefined;
  /** The same object for all messages of one connection, as a key for its state. */
  readonly connection: object;
  /** The state in which the request came, where the protocol has states. */
  readonly state?: string | undefined;
}

/** Undefined leaves the answer to the model and the transcripts. It is not asked about a request in a wrong state. */
export type Answerer = (request: unknown, context: AnswerContext) => Answer | undefined;

/** What a protocol adds in code for `conformance client`. Every part is optional. */
export interface ClientSuite {
  /** Answers that need state or computation. It is called anew for each run of the client. */
  server?(options: ProtocolOptions): Answerer;
  /** They see each message before the checks that every protocol gets, and the first to object is blamed. */
  readonly checks?: readonly ClientCheck[];
  /** Whether the spec leaves a client free to send this, although no schema accepts it. */
  isFree?(request: unknown): boolean;
  /** What the kit sends unasked. By default, an example of each of the state's `pushes`. */
  readonly pushes?: readonly unknown[];
  /** The operation that opens a connection. Nothing is sent unasked before its answer. */
  readonly opening?: string;
  /** A request from the server, and a pattern of its answer. It shows whether a client that never exits still reads. */
  readonly heartbeat?: { readonly send: unknown; readonly expect: Pattern };
}
