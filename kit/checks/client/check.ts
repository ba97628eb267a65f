/** What the server that the kit plays does about one message. */
export interface Answer {
  /** In this order, with nothing between them. */
  readonly send?: readonly unknown[];
  /** Answers this much later, without holding up other requests. */
  readonly afterMs?: number;
  /** Then closes the connection. */
  readonly close?: boolean;
  /** A push for every open connection, this one too. */
  readonly broadcast?: unknown;
}

/** What happens on one connection of a client. */
export type ClientEvent = Happening & {
  /** The connection's state, where the protocol has states. For a message, it is the one that the message came in. */
  readonly state?: string | undefined;
};

export type Happening =
  /** Without an `operation` it is no request of the protocol, and `complaint` says why. */
  | {
      readonly kind: 'message';
      readonly value: unknown;
      readonly bytes: Buffer;
      readonly operation?: string | undefined;
      readonly complaint?: string | undefined;
    }
  /** With a `payload` the frame was whole. Without one the framing is broken, and nothing more is read. */
  | { readonly kind: 'unreadable'; readonly reason: string; readonly bytes: Buffer; readonly payload?: Buffer }
  /** The kit has written this message. It may follow `end`, for a client that has only stopped sending. */
  | { readonly kind: 'sent'; readonly value: unknown }
  | { readonly kind: 'end'; readonly how: Parting; readonly unfinished: Buffer };

/**
 * `closed`: the client left. `reset`: it left something unread. `silent`: it stayed, and sent nothing more.
 * `cut`: the kit ended a connection that was still in use.
 */
export type Parting = 'closed' | 'reset' | 'silent' | 'cut';

export interface Breach {
  readonly input: string;
  readonly expected: string;
  readonly actual: string;
  /** Tells it from the check's other defects, and holds no value of the client's. By default: where it shows, and `expected`. */
  readonly defect?: string;
  /** It rests on timing, so it counts only under the check's own behaviour, and only if it repeats. */
  readonly doubtful?: boolean;
}

/** Follows one connection. `met`: this event put the requirement to the test, and it held. */
export type Watcher = (event: ClientEvent) => Breach | 'met' | undefined;

/** One answer of the kit, or the start of a connection, which has no request. */
export interface Turn {
  readonly request?: unknown;
  readonly operation?: string | undefined;
  /** The first message of the answer. At the start of a connection it is the greeting, if there is one. */
  readonly reply?: unknown;
  /** How many requests were answered before it on this connection. */
  readonly index: number;
  /** The state in which the request came, where the protocol has states. */
  readonly state?: string | undefined;
  /** The state that the answer leads to. `instead` does not get it, since it decides that. */
  readonly nextState?: string | undefined;
}

/** Something awkward that a correct server may do. The client is run once for it. */
export interface Behaviour {
  /** What the server does, for the report. */
  readonly input: string;
  /** Messages to send unasked before an answer. A `Buffer` goes as it is. */
  before?(turn: Turn): readonly unknown[];
  after?(turn: Turn): readonly unknown[];
  /** How long the first answer waits behind what `before` gave. */
  readonly pauseMs?: number;
  /** The reply's payload, written another way. */
  spell?(turn: Turn): string | undefined;
  /** Another answer in place of the usual one. With a `delivery`, runs are compared with one that gets it plainly. */
  instead?(turn: Turn): Answer | undefined;
  /** `split`: in parts. `joined`: several in one write. `reversed`: of the requests with an id, the last is answered first. */
  readonly delivery?: 'split' | 'joined' | 'reversed';
  /** Only the check's watcher judges: it is not held against the client that it ends differently. */
  readonly watchedOnly?: boolean;
  /** The check passes only once its watcher has said `met`. */
  readonly needsMet?: boolean;
}

/** A check of a client. It watches what the client sends, tries a behaviour on it, or both. */
export interface ClientCheck {
  /** Like a path: `stream/split`. Baselines and scripts depend on it. */
  readonly id: string;
  readonly requirement: string;
  /** Why it is skipped when the client never puts it to the test. */
  readonly unexercised: string;
  /** Makes the watcher of one connection. As in fast-check, it may return a boolean, and `fc.pre` passes an event over. */
  watch?(): Watcher | ((event: ClientEvent) => ReturnType<Watcher> | boolean);
  readonly behaviour?: Behaviour;
  /** Requirements that it builds on. Its behaviour is not tried when one is known to be broken. */
  readonly assumes?: readonly string[];
}
