import type { Fault } from '../spec/messages.js';

/** A request as it went out. */
export interface Sent {
  /** With the id that the engine gave it. */
  readonly request: unknown;
  readonly bytes: Buffer;
  readonly options: SendOptions;
  /** The state in which it was sent, where the protocol has states. */
  readonly state?: string | undefined;
}

/** What came of a request. */
export type Outcome = { readonly sent?: Sent | undefined } & (
  | { readonly kind: 'reply'; readonly value: unknown; readonly bytes: Buffer }
  /** Bytes that do not decode. `payload` is there when the frame around them was sound. */
  | { readonly kind: 'garbled'; readonly reason: string; readonly bytes: Buffer; readonly payload?: Buffer }
  | { readonly kind: 'ignored' }
  /** `unheard`: nothing ever came on the connection, so the server may have turned it away. */
  | {
      readonly kind: 'closed';
      readonly reset: boolean;
      readonly unfinished: Buffer;
      readonly unheard?: boolean /** It answers the kit's half-close of a TLS connection. */;
      readonly endsTls?: boolean;
    }
  | {
      readonly kind: 'timeout';
      readonly waitedMs: number;
      readonly unfinished: Buffer;
      readonly lastPush?: unknown /** It was a push that did not come. */;
      readonly forPush?: boolean;
    }
);

export interface SendOptions {
  /** Sends the id that the request has. Otherwise the engine gives it a new one. */
  readonly keepId?: boolean;
  /** The members that get a unique ending, in place of those that its operation names. */
  readonly unique?: readonly string[];
  /** Its operation's `with` changes nothing in it. */
  readonly asWritten?: boolean;
  /** The request will not change, and is sent again, so it is encoded only once. */
  readonly isFixed?: boolean;
  /** Writes the payload's text, in place of the codec. */
  readonly spell?: (request: unknown) => string;
  /** Frames the payload, in place of the framing. */
  readonly frame?: (payload: Buffer) => Buffer;
  /** Writes the whole frame, in place of the wire. */
  readonly write?: (request: unknown) => Buffer;
  /** The offsets at which to split the bytes. */
  readonly cuts?: (bytes: Buffer) => readonly number[];
  /** How long to pause at each cut. By default, long enough for the server to read. */
  readonly pauseMs?: number;
  /** Runs at each cut, in place of a pause. */
  readonly meanwhile?: () => Promise<unknown>;
  /** The message belongs to the request before it, as the block of a file does, and has no reply of its own. */
  readonly continues?: boolean;
  /** The request is bad on purpose. */
  readonly fault?: Fault | undefined;
  /**
   * The request is an ordinary one sent in an unusual way, and a wrong answer breaks this requirement,
   * provided that the server gets it right when it is sent plainly.
   */
  readonly as?: string;
  /** With `as`: what a wrong answer shows, as the name of the defect. */
  readonly defect?: string;
  /** The members that hold what this connection has captured, as a transcript has to write them. */
  readonly savedAs?: Readonly<Record<string, unknown>>;
  /** With `as`: the plain request to compare with, if it is another one. */
  readonly plain?: () => unknown;
}

export type Reply = Outcome & { readonly kind: 'reply' };
