import type { SecureContext } from 'node:tls';

/** What a client can do to a server. A correct server shrugs each of them off. */
export type Mishap =
  /** The client is gone, in whatever way. */
  | 'leave'
  /** It left without sending a byte. */
  | 'silent-leave'
  | 'mid-message'
  | 'reset'
  /** A write found the client gone. */
  | 'broken-pipe'
  /** It left without the header that opens its stream, or sent a wrong one. */
  | 'no-header'
  /** A length or type code that cannot be right. */
  | 'bad-frame'
  /** A whole message that cannot be parsed. */
  | 'bad-input';

/** `die` ends the server and `hang` freezes it. `deaf` and `close` concern one connection. */
export type Reaction = 'die' | 'hang' | 'deaf' | 'close';

/** Ways to handle sockets, right and wrong, that fit any protocol. */
export interface Quirks {
  /** How many connections are served at once. The others wait, unread. */
  workers?: number;
  /** Closes a connection that has waited this long for a worker. */
  turnsAwayAfterMs?: number;
  /** Closes a connection at once if it has taken this many in the last second. */
  perSecond?: number;
  /** What it writes to a connection before it turns it away. */
  whenBusy?: string;
  /** Until then it closes every connection at once, as a container's proxy does. */
  readyAfterMs?: number;
  /** Begins to read a connection only after this long, as a server does that forks for each. */
  startsAfterMs?: number;
  /** A worker is free only this long after its connection has ended. */
  restsMs?: number;
  /** Closes a connection that has sent nothing for this long. */
  idleMs?: number;
  on?: Partial<Record<Mishap, Reaction>>;
  /** Happens to each connection after its greeting, before any request. */
  onAccept?: Reaction;

  /** Takes an unfinished message for a whole one when the rest has not come within this time. */
  patienceMs?: number;
  /** Closes when a read ends within this many bytes of the start of a message. */
  headerInOneRead?: number;
  /** Takes what one read brings after this many bytes of a message for all the rest. */
  oneReadAfter?: number;
  /** Alters each read, given the bytes that wait before it. */
  mangleRead?: (chunk: Buffer, waiting: Buffer) => Buffer;
  /** What goes wrong when one read holds several messages. */
  joined?: 'drops-rest' | 'rest-waits-for-next-read' | 'last-overwrites-all';
  /** Closes on a longer message. */
  bufferSize?: number;
  /** One input buffer for all connections, which a new connection may or may not clear. */
  sharedBuffer?: 'cleared' | 'stale';
  /** Serves nobody else while a message is unfinished. */
  blocksOnRead?: boolean;
  /** Closes a connection after this many messages. */
  maxMessages?: number;

  /** Waits before each write. */
  delayMs?: number;
  /** Writes each reply in several pieces, with pauses. */
  inPieces?: boolean;
  /** Holds replies back for a moment, and writes them together. */
  batches?: 'in-order' | 'reversed';
  /** Alters each reply as it is written. */
  mangleWrite?: (bytes: Buffer) => Buffer;
  /** What it does when the send buffer is full: it loses the reply, or it stops writing to everybody. */
  whenFull?: 'drops' | 'blocks';
  /** Keeps each reply in one variable for all connections, and writes that a moment later. */
  sharedReply?: boolean;
  /** Keeps the socket in one variable for all connections, so that it writes to the newest. */
  sharedSocket?: boolean;
  /** Closes as soon as the client has stopped sending, with replies still to write. */
  closesAtFin?: boolean;
  /** Closes with a reset. */
  resets?: boolean;
  /** Never closes its side when the client has left. */
  lingers?: boolean;
}

/** One connection, as a protocol's server sees it. */
export interface Link {
  send(bytes: Buffer): void;
  /** Stops reading, and closes once all that was sent has been written. */
  close(): void;
  /** Goes on inside TLS once all that was sent has been written. A correct server drops the bytes that wait. */
  startTls(secureContext: SecureContext, keepsInput: boolean): Promise<void>;
  react(reaction: Reaction): void;
  /** Lets the quirks react. After a reaction, nothing more is sent. */
  report(mishap: Mishap): void;
}

/** The protocol's side of one connection. An exception in it ends the server, as an uncaught one would. */
export interface Session {
  /** Consumes bytes that belong to no message, and says how many. */
  skip?(input: Buffer): number;
  /** The length of the first message, which may not all have come yet. Undefined: too early to tell. */
  measure(input: Buffer): number | undefined | 'bad-frame';
  /** No more is read until a returned promise settles. */
  handle(message: Buffer): void | Promise<void>;
  /** Gets an unfinished message that the server has given up waiting for. */
  fragment?(bytes: Buffer): void;
  /** The client has left, with these bytes unread. */
  end?(rest: Buffer): void;
}

/** What a run has cost a server. */
export interface Tally {
  /** printer: the jobs that it got. */
  jobs: number;
  /** printer: the pages that it printed. */
  pages: number;
  /** services: the UTF-8 bytes of the names and stories added. */
  boardBytes: number;
  /** hypotenuse: the largest length that it was asked to allocate. */
  largestLength: number;
  /** mqtt: the messages and wills for topics outside `kit/` and `$kit/`. */
  foreignTopics: number;
  /** mqtt: the retained messages and sessions that were asked for and not removed. */
  leftBehind: number;
}

export interface Environment {
  readonly tally: Tally;
  readonly options: Readonly<Record<string, string>>;
  /** Without it, nothing outlives the server. */
  readonly dataDir: string | undefined;
}

export type Accept = (link: Link) => Session;

/** A row of a table, ready to be started. */
export interface TestServer {
  readonly protocol: string;
  readonly name: string;
  /** The requirement that its one defect breaks. Absent for a legal server. */
  readonly breaks?: string;
  /** What else the kit blames for that defect. */
  readonly also?: readonly string[];
  /** What it blames or not by how quickly the server answers, because that decides which check has a connection. */
  readonly sometimes?: readonly string[];
  /** The SHOULDs that a legal server is warned about, where they bind its protocol. */
  readonly warns?: readonly string[];
  /** Given to the server, and to the kit as `--option`. */
  readonly options?: Readonly<Record<string, string>>;
  /** It begins TLS with a certificate that nobody vouches for. */
  readonly tlsInsecure?: boolean;
  /** It has to run under `--start`. */
  readonly start?: boolean;
  readonly quirks: Quirks;
  create(environment: Environment): Accept;
}
