import type { ConfiguredProtocol, MessageKind } from '../spec/configured-protocol.js';
import type { Transition } from '../spec/machine.js';
import type { Connection } from './connection.js';
import type { Outcome, Reply, SendOptions, Sent } from './outcome.js';
import { PendingRequests } from './pairing.js';
import { requestBytes } from './request-bytes.js';
import { SessionState } from './session-state.js';
import { SetAside } from './set-aside.js';

/** Whoever is using a session. */
export interface SessionListener {
  /** In place of the protocol's own view. A greeting is passed over. */
  kindOf(message: unknown): MessageKind | 'greeting';
  /** Hears each message before any wait gets it. What it throws ends the wait that was reading. */
  onMessage(message: Reply, kind: MessageKind | 'greeting'): void;
  onTransition?(taken: Transition): void;
}

/** What a wait is for. With neither requests nor `isPush`, it takes the next reply that no other wait is owed. */
export interface Wanted {
  readonly requests?: readonly Sent[];
  /** An interim reply or a farewell for which this holds is taken like any reply. */
  readonly isReply?: ((message: unknown) => boolean) | undefined;
  /** A push for which this holds ends the wait. */
  readonly isPush?: (message: unknown) => boolean;
}

interface Wait extends Wanted {
  readonly outcomes: Outcome[];
}

/** A client's messages on one connection: it pairs replies with requests, and sets aside what comes unasked. */
export class Session {
  readonly pending: PendingRequests<Sent>;
  /** Each conversation that uses the session sets its own. */
  listener: SessionListener | undefined;
  readonly pushes = new SetAside();
  /** Undefined for a protocol without states. */
  readonly #state: SessionState | undefined;
  /** Replies that came while only a push was waited for. */
  readonly #early: Outcome[] = [];
  readonly #waits: Wait[] = [];
  /** Held until it shows whether a close follows. If none does, it is a stray message. */
  #farewell: Reply | undefined;
  #lastUnasked: unknown;
  #lastAnswerAt = 0;

  constructor(
    readonly protocol: ConfiguredProtocol,
    readonly connection: Connection,
  ) {
    const onTransition = (taken: Transition): void => this.listener?.onTransition?.(taken);
    this.pending = new PendingRequests(protocol);
    this.#state = protocol.machine && new SessionState(protocol, connection.wire, onTransition);
  }

  /** The state in which the server will read the next request. Undefined for a protocol without states. */
  get state(): string | undefined {
    return this.#state?.tracker.state;
  }

  /** The protocol as it is in that state. */
  get view(): ConfiguredProtocol {
    return this.protocol.in(this.state);
  }

  get isSureOfState(): boolean {
    return this.#state?.isSure ?? true;
  }

  /** How many transitions it has taken. */
  get moves(): number {
    return this.#state?.tracker.moves ?? 0;
  }

  /** Whether a reply is still to come, or to be taken. */
  get expectsReply(): boolean {
    return this.#early.length > 0 || this.pending.awaitsReply;
  }

  /** Whether some wait has not ended. */
  get isWaiting(): boolean {
    return this.#waits.length > 0;
  }

  /** Sends the stream header, if the wire has one. */
  begin(): void {
    const { preamble } = this.protocol.wire.client.framing;
    if (preamble) this.connection.write(preamble);
  }

  /** A request's bytes, which the caller writes. */
  encode(request: unknown, options: SendOptions): Sent {
    const bytes = requestBytes(this.view, this.connection.wire, request, options);
    const sent = { request, options, bytes, state: this.state };
    if (!options.continues) this.#state?.sent(sent);
    return sent;
  }

  /** For bytes that were written as they are. Where there are states, the requests in them count like any others. */
  noteRaw(bytes: Buffer): void {
    for (const sent of this.#state?.wrote(bytes) ?? []) this.pending.add(sent);
  }

  kindOf(message: unknown): MessageKind {
    return (this.#state ?? this.protocol).kindOf(message);
  }

  /**
   * One outcome for each wanted request, in the order in which they came, or just the next. It ends early with one that
   * is no reply. A wait for requests begins anew at each answer on the connection, but not at what comes unasked.
   */
  async receive(waitMs: number, wanted: Wanted = {}): Promise<[Outcome, ...Outcome[]]> {
    const { clock } = this.connection;
    const early = wanted.requests || wanted.isPush ? undefined : this.#early.shift();
    if (early) return [early];
    const wait: Wait = { ...wanted, outcomes: [] };
    this.#waits.push(wait);
    try {
      for (let leftMs = waitMs; ; ) {
        const end = await this.connection.waitFor(() => this.#readFor(wait), leftMs);
        if (end === true || isOver(wait)) break;
        leftMs = wait.requests ? this.#lastAnswerAt + waitMs - clock.now() : 0;
        if (end.kind === 'timeout' && leftMs > 0) continue;
        if (end.kind === 'closed') this.#deliver(end, wait);
        else
          this.#deliver(
            this.#farewell ?? {
              ...end,
              waitedMs: waitMs,
              lastPush: this.#lastUnasked,
              ...(wait.isPush && { forPush: true }),
            },
            wait,
          );
        break;
      }
    } finally {
      this.#waits.splice(this.#waits.indexOf(wait), 1);
      if (!this.isWaiting) this.#lastUnasked = undefined;
    }
    return wait.outcomes as [Outcome, ...Outcome[]];
  }

  /** Reads no further than the wait needs, since what follows may be raw bytes. Returns true once it is over. */
  #readFor(reader: Wait): true | undefined {
    while (!isOver(reader)) {
      const decoded = this.connection.poll();
      if (!decoded) return undefined;
      if (decoded.kind === 'message')
        this.#route({ kind: 'reply', value: decoded.value, bytes: decoded.bytes }, reader);
      else this.#answer({ ...decoded, kind: 'garbled' }, reader);
    }
    return true;
  }

  #route(message: Reply, reader: Wait): void {
    const { value } = message;
    const kind = this.listener?.kindOf(value) ?? this.kindOf(value);
    this.listener?.onMessage(message, kind);
    if (kind === 'reply') this.#answer(message, reader);
    else if (kind !== 'greeting') this.#takeUnasked(message, kind);
  }

  #takeUnasked(message: Reply, kind: MessageKind): void {
    const { value } = message;
    const taker = this.#waits.find((wait) => !isOver(wait) && (kind === 'push' ? wait.isPush : wait.isReply)?.(value));
    if (taker && kind === 'push') taker.outcomes.push(message);
    else if (taker) this.#deliver(this.#farewell ?? message, taker);
    else if (kind === 'farewell') this.#farewell ??= message;
    else {
      this.#lastUnasked = value;
      if (kind === 'push') this.pushes.add(message);
    }
  }

  /** Gives a message to the wait that asked for it, or else to one that takes any. */
  #answer(received: Outcome, reader: Wait): void {
    const outcome = this.#farewell ?? received;
    const sent = (outcome.kind === 'reply' && this.pending.match(outcome.value)) || this.pending.oldest;
    const owner = sent && this.#waits.find((wait) => wait.requests?.includes(sent) && !isOver(wait));
    const taker = owner ?? this.#waits.find((wait) => !wait.requests && !wait.isPush && !isOver(wait));
    const isEarly = reader.isPush && outcome.kind === 'reply' && this.pending.awaitsReply;
    this.#deliver(outcome, taker ?? (isEarly ? { outcomes: this.#early } : reader));
  }

  #deliver(outcome: Outcome, wait: Wait): void {
    const { pending, protocol } = this;
    this.#farewell = undefined;
    if (wait.isPush) wait.outcomes.push(outcome);
    else if (outcome.kind === 'reply' && !protocol.fits(protocol.manifest.interim, outcome.value)) {
      const sent = pending.take(outcome.value);
      if (sent) {
        this.#lastAnswerAt = this.connection.clock.now();
        this.#state?.answered(sent, outcome.value);
      }
      wait.outcomes.push({ kind: 'reply', value: outcome.value, bytes: outcome.bytes, sent });
    } else {
      const isOwedToAnother = (sent: Sent): boolean =>
        this.#waits.some((other) => other !== wait && other.requests?.includes(sent));
      wait.outcomes.push({ ...outcome, sent: pending.all.find((sent) => !isOwedToAnother(sent)) });
    }
  }
}

function isOver({ outcomes, requests }: Wait): boolean {
  const last = outcomes.at(-1);
  return last !== undefined && (last.kind !== 'reply' || outcomes.length >= (requests?.length ?? 1));
}
