import { setTimeout as sleep } from 'node:timers/promises';
import { count, systemClock } from '../../base/index.js';
import type { Answer, Parting, Turn } from '../../checks/client/check.js';
import { mayPush } from '../../checks/client/stream.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { Connection } from '../../session/connection.js';
import type { Trace } from '../../session/trace.js';
import type { Stream, StreamListener } from '../../transport/stream.js';
import { NO_TLS, TlsError } from '../../transport/tls-errors.js';
import type { Decoded } from '../../wire/index.js';
import type { ClientActivity } from './activity.js';
import type { Answers } from './answers/answers.js';
import { diagnose } from './answers/diagnose.js';
import { ConnectionState, type Outgoing } from './connection-state.js';
import { type DelayBudget, operationOf, type Scenario } from './delay-budget.js';
import { type Delivery, Outbox, type Outlet } from './outbox.js';
import { ReplyEncoder, Unsendable } from './reply-encoder.js';
import type { Watch } from './sightings.js';
import { refusedUpgrade } from './upgrade.js';

/** The longest message that the kit reads from a client. */
export const CLIENT_MESSAGE_LIMIT = 32 * 1024 * 1024;
/** With this many answers waiting the kit stops reading, as any server would. */
const MOST_WAITING = 20_000;
/** A run of zeros reads as endless empty frames. After this many bad payloads the kit hangs up. */
const MOST_UNREADABLE = 100;
/** A broken frame is reported when no more has come for this long: an absurd length may be an honest one. */
const AFTER_BAD_FRAME_MS = 100;
/** Time for a second request to show on a connection that takes one. */
const LINGER_MS = 50;
/** Time for the reset that answers a write to a client that has gone. */
const RESET_MS = 5;
/** The run's own deadlines end it sooner. */
const HANDSHAKE_MS = 60_000;
const NOTHING = Buffer.alloc(0);

/** What the connections of one run share. */
export interface ServerState {
  readonly prepared: PreparedProtocol;
  readonly scenario: Scenario;
  readonly delays: DelayBudget;
  readonly answers: Answers;
  readonly activity: ClientActivity;
  readonly trace: Trace;
  readonly notes: Set<string>;
  /** The kit can start TLS. */
  readonly hasCertificate: boolean;
  /** Makes the watchers of the newest connection. */
  watch(): Watch;
  /** The kit has failed to read or to answer the client, for this reason. */
  hindered(why: string): void;
  broadcast(message: unknown): void;
  /** The behaviour has met the client. `how` shows it. */
  applied(how: string): void;
  left(connection: ClientConnection, readToTheEnd: boolean): void;
  /** Drops the connection if it has just made the kit hold too much. */
  boundMemory(connection: ClientConnection): void;
  /** Takes what `act` throws for a fault of the kit or the suite, which ends the run without a verdict. */
  guard(act: () => unknown): void;
  fail(error: unknown): void;
}

/** The server's end of one connection of a client. */
export class ClientConnection implements Outlet {
  readonly #connection: Connection;
  readonly #state: ConnectionState;
  readonly #outbox: Outbox;
  readonly #watch: Watch;
  readonly #timers = new Set<NodeJS.Timeout>();
  #answered = 0;
  #unreadable = 0;
  /** The answer to the client's latest message. */
  #awaited: Turn | undefined;
  #draining = false;
  #closing = false;
  /** From the decision to start TLS to the end of the handshake, what comes is no message. */
  #upgrading = false;
  #parted = false;
  #isEndedByKit = false;
  #applied = false;
  #hasEnded = false;
  #wasReset = false;
  /** It had stopped sending when a reply was still to come. A reset then tells a close from a half-close. */
  #partedEarly = false;
  #broken: { reason: string; bytes: Buffer; length: number } | undefined;

  constructor(
    private readonly stream: Stream,
    readonly server: ServerState,
  ) {
    const { prepared, scenario, delays, trace, answers } = server;
    const watch = server.watch();
    this.#watch = (event, flaws) => watch({ state: this.#state.name, ...event }, flaws);
    const listener: StreamListener = {
      onData: (chunk) => server.guard(() => this.#read(chunk)),
      onDrain: () => this.#readOn(),
      onEnd: (how) => server.guard(() => this.#onEnd(how)),
    };
    const setup = { wire: prepared.wire, clock: systemClock, trace, messageLimit: CLIENT_MESSAGE_LIMIT, listener };
    this.#connection = new Connection(stream, { ...setup, side: 'server' });
    this.#state = new ConnectionState(prepared, this.#connection.wire);
    this.#outbox = new Outbox(this, new ReplyEncoder(prepared, this.#state), scenario, delays);
    void stream.closed.then(() => {
      for (const timer of this.#timers) clearTimeout(timer);
      server.activity.leftEarly ||= this.#wasReset && this.#partedEarly;
      server.left(this, this.#applied && !this.#wasReset && this.#hasEnded);
    });
    const { state, wire } = this.#state.protocol;
    const { preamble } = wire.server.framing;
    if (preamble) this.write(preamble);
    const { greeting } = answers;
    const messages = greeting === undefined ? [] : [{ value: greeting, state }];
    const turn = { reply: greeting, index: 0, state, nextState: state };
    if (messages.length > 0 || scenario.behaviour?.after) this.#send({ messages, turn });
  }

  get writable(): boolean {
    return this.stream.writable;
  }

  /** The client is still waiting for something from the kit. */
  get busy(): boolean {
    return this.#draining || this.#timers.size > 0;
  }

  get midMessage(): boolean {
    return !this.#parted && this.#connection.unfinished.length > 0;
  }

  get heldBytes(): number {
    const { wire } = this.#connection;
    return wire.queue('client').length + (wire.history('client')?.bytes ?? 0) + this.stream.unsentBytes;
  }

  write(bytes: Buffer): void {
    if (!this.writable) return;
    this.server.activity.active();
    this.#connection.write(bytes);
  }

  sent(message: Outgoing): void {
    if (!this.writable) return;
    const { activity, prepared } = this.server;
    activity.gotPush ||= prepared.in(message.state).kindOf(message.value) === 'push';
    this.#watch({ kind: 'sent', ...message });
  }

  applied(how: string): void {
    if (!this.writable) return;
    this.#applied = true;
    this.server.applied(how);
  }

  completing({ turn, close }: Delivery): void {
    // A client may have no use for the answer to its last word, or for more than the first field of a binary one.
    const isWanted =
      turn?.request !== undefined && !close && this.server.prepared.wire.server.codec.charset !== undefined;
    if (isWanted && turn !== this.#awaited) this.server.activity.sentAhead = true;
    if (!isWanted || !this.#parted) return;
    this.server.activity.stoppedEarly = true;
    if (this.stream.destroyed) this.server.activity.leftEarly = true;
    else this.#partedEarly = true;
  }

  delivered({ turn, close, startsTls }: Delivery): void {
    if (turn?.reply !== undefined) this.server.activity.operations.add(operationOf(turn));
    if (turn?.request !== undefined) this.server.activity.answered(turn, this.#applied);
    if (startsTls) this.#upgrade().catch((error: unknown) => this.server.fail(error));
    if (!close) return;
    const end = (): void => void (this.writable && this.#connection.leave('half'));
    // Reading goes on, so that what the client still sends meets no reset.
    if (this.server.prepared.manifest.oneRequestPerConnection && !this.#parted) this.#later(LINGER_MS, end);
    else end();
  }

  /** Sends a message unasked, if the state allows it, and says whether it did. */
  push(value: unknown): boolean {
    const { protocol } = this.#state;
    if (!this.writable || this.#upgrading || !mayPush(protocol, value)) return false;
    this.#send({ messages: [{ value, state: protocol.state }] });
    return true;
  }

  #send(delivery: Omit<Delivery, 'at'>): void {
    if (!this.writable) return;
    this.#outbox.queue.push({ ...delivery, at: performance.now() });
    if (!this.#draining) void this.#drain();
  }

  /** Tells the watchers that nothing more will come. */
  part(how: Parting): void {
    if (this.#parted) return;
    this.#parted = true;
    // What a client does while the kit stops it is no part of the conversation.
    this.#isEndedByKit = how === 'silent' || how === 'cut';
    if (this.#isEndedByKit) this.#connection.trace = undefined;
    if (this.#upgrading && how === 'silent') this.server.hindered('A TLS handshake with the client did not end.');
    this.#reportBrokenFrame();
    // A reset can swallow the end of what the client wrote, and so can a close of the kit's.
    const isComplete = how === 'closed' || how === 'silent';
    this.#watch({ kind: 'end', how, unfinished: isComplete ? this.#connection.unfinished : NOTHING });
  }

  cut(): void {
    this.part('cut');
    this.destroy();
  }

  destroy(): void {
    this.#connection.destroy();
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    try {
      // The rest of this read may hold more requests.
      await undefined;
      await this.#outbox.drain();
    } catch (error) {
      if (error instanceof Unsendable) this.server.hindered(`The kit closed a connection, because ${error.message}.`);
      else this.server.fail(error);
      this.stream.end();
    }
    this.#draining = false;
    if (this.#outbox.queue.length > 0 && this.writable) return this.#drain();
    this.#readOn();
    await this.#finish();
  }

  async #upgrade(): Promise<void> {
    const early = this.#connection.unfinished;
    try {
      await this.#connection.startTls(HANDSHAKE_MS);
      this.#upgrading = false;
      this.server.activity.active();
    } catch (error) {
      if (!(error instanceof TlsError)) throw error;
      const reason = `the TLS handshake failed: ${error.message}`;
      // Any other failure may come from the certificate that the kit was given.
      if (error.message === NO_TLS) this.#watch({ kind: 'unreadable', reason, bytes: early });
      else if (!this.#isEndedByKit) this.server.hindered(`A connection ended early, because ${reason}.`);
      this.cut();
    }
  }

  #onEnd(how: 'close' | 'reset'): void {
    this.#wasReset ||= how === 'reset';
    this.server.activity.didReset ||= this.#wasReset;
    this.#hasEnded ||= how === 'close';
    this.part(how === 'close' ? 'closed' : how);
    if (how === 'close') void this.#finish();
  }

  /** A client that has only stopped sending gets all its answers. An empty write tells it from one that has gone. */
  async #finish(): Promise<void> {
    if (!this.#hasEnded || this.busy) return;
    if (this.#applied || this.#partedEarly) await sleep(RESET_MS);
    if (this.writable && !this.busy) this.stream.write(NOTHING, () => this.stream.end());
  }

  #later(ms: number, act: () => void): void {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      this.server.guard(act);
      this.#readOn();
      void this.#finish();
    }, ms);
    this.#timers.add(timer);
  }

  #read(chunk: Buffer): void {
    this.server.activity.heard();
    if (this.#broken) this.#broken.length += chunk.length;
    const poll = (): Decoded | undefined => (this.#upgrading ? undefined : this.#connection.poll());
    for (let next = poll(); next; next = poll()) {
      this.#take(next);
      if (next.kind !== 'bad-payload' || ++this.#unreadable < MOST_UNREADABLE) continue;
      this.server.notes.add(`The kit closed a connection, because of ${MOST_UNREADABLE} unreadable messages.`);
      this.cut();
      return;
    }
    this.stream.pause();
    this.#readOn();
    this.server.boundMemory(this);
  }

  /** One read in each turn of the event loop, so that a flood cannot keep timers and signals waiting. */
  #readOn(): void {
    setImmediate(() => {
      const waiting = this.#outbox.queue.length + this.#timers.size;
      if (waiting <= MOST_WAITING && this.stream.unsentBytes <= CLIENT_MESSAGE_LIMIT) this.stream.resume();
    });
  }

  #take(decoded: Decoded): void {
    const { answers, activity } = this.server;
    const { protocol, name: state } = this.#state;
    if (decoded.kind === 'bad-frame') {
      this.#broken = { reason: decoded.reason, bytes: decoded.bytes, length: decoded.bytes.length };
      this.#closeWhenQuiet(-1);
    } else if (decoded.kind === 'bad-payload') {
      this.#watch({ ...decoded, kind: 'unreadable' });
      const context = { fault: { kind: 'malformed' }, connection: this, state } as const;
      this.#answer({ request: null }, () => answers.to(undefined, context));
    } else {
      const { value: request, bytes } = decoded;
      const operation = protocol.operationOf(request);
      const { fault, complaint, flaws } = operation === undefined ? diagnose(protocol, request) : {};
      activity.received(request, operation, this.#closing);
      this.#watch({ kind: 'message', value: request, bytes, operation, complaint }, flaws);
      const context = { operation: operation ?? fault?.operation, fault, connection: this, state };
      const refusal = (): Answer | undefined => refusedUpgrade(this.server, this.stream.transport, request, context);
      this.#answer({ request, operation }, () => refusal() ?? answers.to(request, context));
    }
  }

  #answer(about: Pick<Turn, 'request' | 'operation'>, make: () => Answer): void {
    if (this.#closing) return;
    const { prepared, scenario } = this.server;
    const { protocol, name: state } = this.#state;
    const usual = make();
    const other = scenario.behaviour?.instead?.({ ...about, reply: usual.send?.[0], index: this.#answered, state });
    if (other && !scenario.behaviour?.delivery) this.applied(JSON.stringify(other.send?.[0]) ?? 'no answer');
    const { send = [], afterMs, broadcast, close: closes } = other ?? usual;
    const close = closes === true || prepared.manifest.oneRequestPerConnection === true;
    this.#closing = close;
    const { messages, startsTls } = this.#state.follow(about.request, about.operation, send);
    this.#upgrading = startsTls && !close;
    const [reply] = send;
    const states = { state, nextState: this.#state.name };
    const turn = send.length === 0 ? undefined : { ...about, reply, index: this.#answered++, ...states };
    this.#awaited = turn;
    const hasId = protocol.idsOf(about.request, about.operation) !== undefined;
    const urgent = prepared.fits(prepared.manifest.interim, reply);
    const deliver = (): void => {
      if (turn || close || startsTls)
        this.#send({ messages, turn, hasId, urgent, close, startsTls: startsTls && !close });
      if (broadcast !== undefined) this.server.broadcast(broadcast);
    };
    if (afterMs) this.#later(afterMs, deliver);
    else deliver();
  }

  #closeWhenQuiet(seen: number): void {
    const length = this.#broken?.length;
    if (length !== undefined && length !== seen && length < CLIENT_MESSAGE_LIMIT) {
      this.#later(AFTER_BAD_FRAME_MS, () => this.#closeWhenQuiet(length));
      return;
    }
    this.#reportBrokenFrame();
    this.#send({ messages: [], close: true });
  }

  #reportBrokenFrame(): void {
    if (!this.#broken) return;
    const { reason, bytes, length } = this.#broken;
    this.#broken = undefined;
    if (length < CLIENT_MESSAGE_LIMIT) this.#watch({ kind: 'unreadable', reason, bytes });
    else
      this.server.hindered(`A message was not judged: the kit reads at most ${count(CLIENT_MESSAGE_LIMIT, 'byte')}.`);
  }
}
