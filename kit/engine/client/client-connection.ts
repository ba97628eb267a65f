import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { count } from '../../base/show.js';
import type { ClientEvent, Parting, Turn } from '../../checks/client/check.js';
import type { Answer } from '../../checks/client/suite.js';
import { type Decoded, openSession, type WireSession } from '../../wire/index.js';
import { diagnose } from './answers/diagnose.js';
import type { Host } from './mock-server.js';
import { type Delivery, Outbox, type Outlet } from './outbox.js';
import { Pen, Unsendable } from './reply-encoder.js';

/** The longest message that the kit reads from a client. */
export const MESSAGE_LIMIT = 32 * 1024 * 1024;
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
const NOTHING = Buffer.alloc(0);

/** The server's end of one connection of a client. */
export class Visit implements Outlet {
  readonly session: WireSession;
  readonly #outbox: Outbox;
  readonly #watch: (event: ClientEvent) => void;
  readonly #timers = new Set<NodeJS.Timeout>();
  #answered = 0;
  #unreadable = 0;
  /** The answer to the client's latest message. */
  #awaited: Turn | undefined;
  #draining = false;
  #closing = false;
  #parted = false;
  #provoked = false;
  /** It had stopped sending when a reply was still to come. A reset then tells a close from a half-close. */
  #partedEarly = false;
  #broken: { reason: string; bytes: Buffer; length: number } | undefined;

  constructor(
    readonly socket: Socket,
    readonly host: Host,
  ) {
    const { material, manner, trace, answers } = host;
    this.session = openSession(material.wire, MESSAGE_LIMIT);
    this.#outbox = new Outbox(this, new Pen(material, this.session), manner);
    this.#watch = host.watch();
    trace.add(this, 'client', 'open');
    socket.on('data', (chunk: Buffer) => host.guard(() => this.#read(chunk)));
    socket.on('drain', () => this.#readOn());
    socket.on('end', () => host.guard(() => this.#onEnd()));
    socket.on('error', () => host.guard(() => this.part('reset')));
    socket.on('close', (hadError) => {
      for (const timer of this.#timers) clearTimeout(timer);
      host.tally.leftEarly ||= hadError && this.#partedEarly;
      host.left(this, this.#provoked && !hadError && socket.readableEnded);
    });
    const { preamble } = material.wire.server.framing;
    if (preamble) this.write(preamble);
    const { greeting } = answers;
    const messages = greeting === undefined ? [] : [greeting];
    if (messages.length > 0 || manner.behaviour?.after) this.send({ messages, turn: { reply: greeting, index: 0 } });
  }

  get writable(): boolean {
    return this.socket.writable;
  }

  /** The client is still waiting for something from the kit. */
  get busy(): boolean {
    return this.#draining || this.#timers.size > 0;
  }

  write(bytes: Buffer): void {
    if (!this.writable) return;
    this.host.trace.add(this, 'server', 'data', bytes);
    this.host.tally.active();
    this.socket.write(bytes);
  }

  sent(value: unknown): void {
    if (this.writable) this.#watch({ kind: 'sent', value });
  }

  provoked(how: string): void {
    if (!this.writable) return;
    this.#provoked = true;
    this.host.manner.shown ??= how;
  }

  completing({ turn, close }: Delivery): void {
    // A client may have no use for the answer to its last word, or for more than the first field of a binary one.
    const isWanted =
      turn?.request !== undefined && !close && this.host.material.wire.server.codec.charset !== undefined;
    if (isWanted && turn !== this.#awaited) this.host.tally.sentAhead = true;
    if (!isWanted || !this.#parted) return;
    this.host.tally.stoppedEarly = true;
    if (this.socket.destroyed) this.host.tally.leftEarly = true;
    else this.#partedEarly = true;
  }

  delivered({ turn, close }: Delivery): void {
    if (turn?.request !== undefined) this.host.tally.answered(turn, this.#provoked);
    if (!close) return;
    const end = (): void => {
      if (this.writable) this.host.trace.add(this, 'server', 'close');
      this.socket.end();
    };
    // Reading goes on, so that what the client still sends meets no reset.
    if (this.host.material.manifest.oneRequestPerConnection && !this.#parted) this.#later(LINGER_MS, end);
    else end();
  }

  send(delivery: Omit<Delivery, 'at'>): void {
    if (!this.writable) return;
    this.#outbox.queue.push({ ...delivery, at: performance.now() });
    if (!this.#draining) void this.#drain();
  }

  /** Tells the watchers that nothing more will come. */
  part(how: Parting): void {
    if (this.#parted) return;
    this.#parted = true;
    if (how === 'closed' || how === 'reset') this.host.trace.add(this, 'client', how === 'reset' ? how : 'close');
    this.#reportBrokenFrame();
    // A reset can swallow the end of what the client wrote, and so can a close of the kit's.
    const isComplete = how === 'closed' || how === 'silent';
    this.#watch({ kind: 'end', how, unfinished: isComplete ? this.session.unfinished('client') : NOTHING });
  }

  cut(because: string): void {
    this.host.notes.add(`The kit closed a connection, because ${because}.`);
    this.part('cut');
    this.socket.destroy();
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    try {
      // The rest of this read may hold more requests.
      await undefined;
      await this.#outbox.drain();
    } catch (error) {
      if (error instanceof Unsendable) this.host.notes.add(`The kit closed a connection, because ${error.message}.`);
      else this.host.fail(error);
      this.socket.end();
    }
    this.#draining = false;
    if (this.#outbox.queue.length > 0 && this.writable) return this.#drain();
    this.#readOn();
    await this.#finish();
  }

  #onEnd(): void {
    this.part('closed');
    void this.#finish();
  }

  /** A client that has only stopped sending gets all its answers. An empty write tells it from one that has gone. */
  async #finish(): Promise<void> {
    if (!this.socket.readableEnded || this.busy) return;
    if (this.#provoked || this.#partedEarly) await sleep(RESET_MS);
    if (this.writable && !this.busy) this.socket.write(NOTHING, () => this.socket.end());
  }

  #later(ms: number, act: () => void): void {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      this.host.guard(act);
      this.#readOn();
      void this.#finish();
    }, ms);
    this.#timers.add(timer);
  }

  #read(chunk: Buffer): void {
    const { trace, tally } = this.host;
    trace.add(this, 'client', 'data', chunk);
    tally.heard();
    if (this.#broken) this.#broken.length += chunk.length;
    this.session.feed('client', chunk);
    for (let next = this.session.next('client'); next; next = this.session.next('client')) {
      this.#take(next);
      if (next.kind !== 'bad-payload' || ++this.#unreadable < MOST_UNREADABLE) continue;
      this.cut(`of ${MOST_UNREADABLE} unreadable messages`);
      return;
    }
    this.socket.pause();
    this.#readOn();
    this.host.boundMemory(this);
  }

  /** One read in each turn of the event loop, so that a flood cannot keep timers and signals waiting. */
  #readOn(): void {
    setImmediate(() => {
      const waiting = this.#outbox.queue.length + this.#timers.size;
      if (waiting <= MOST_WAITING && this.socket.writableLength <= MESSAGE_LIMIT) this.socket.resume();
    });
  }

  #take(decoded: Decoded): void {
    const { material, answers, tally } = this.host;
    if (decoded.kind === 'bad-frame') {
      this.#broken = { reason: decoded.reason, bytes: decoded.bytes, length: decoded.bytes.length };
      this.#closeWhenQuiet(-1);
    } else if (decoded.kind === 'bad-payload') {
      this.#watch({ ...decoded, kind: 'unreadable' });
      this.#answer({ request: null }, () => answers.to(undefined, { fault: { kind: 'malformed' }, connection: this }));
    } else {
      const { value: request, bytes } = decoded;
      const operation = material.operationOf(request);
      const { fault, complaint } = operation === undefined ? diagnose(material, request) : {};
      tally.received(request, operation, this.#closing);
      this.#watch({ kind: 'message', value: request, bytes, operation, complaint });
      const context = { operation: operation ?? fault?.operation, fault, connection: this };
      this.#answer({ request, operation }, () => answers.to(request, context));
    }
  }

  #answer(about: Pick<Turn, 'request' | 'operation'>, make: () => Answer): void {
    if (this.#closing) return;
    const { material, manner } = this.host;
    const usual = make();
    const other = manner.behaviour?.instead?.({ ...about, reply: usual.send?.[0], index: this.#answered });
    if (other && !manner.behaviour?.delivery) this.provoked(JSON.stringify(other.send?.[0]));
    const { send: messages = [], afterMs, broadcast, close: closes } = other ?? usual;
    const close = closes === true || material.manifest.oneRequestPerConnection === true;
    this.#closing = close;
    const turn = messages.length === 0 ? undefined : { ...about, reply: messages[0], index: this.#answered++ };
    this.#awaited = turn;
    const deliver = (): void => {
      if (turn || close)
        this.send({ messages, turn, close, urgent: material.fits(material.manifest.interim, messages[0]) });
      if (broadcast !== undefined) for (const visit of this.host.visits) visit.send({ messages: [broadcast] });
    };
    if (afterMs) this.#later(afterMs, deliver);
    else deliver();
  }

  #closeWhenQuiet(seen: number): void {
    const length = this.#broken?.length;
    if (length !== undefined && length !== seen && length < MESSAGE_LIMIT) {
      this.#later(AFTER_BAD_FRAME_MS, () => this.#closeWhenQuiet(length));
      return;
    }
    this.#reportBrokenFrame();
    this.send({ messages: [], close: true });
  }

  #reportBrokenFrame(): void {
    if (!this.#broken) return;
    const { reason, bytes, length } = this.#broken;
    this.#broken = undefined;
    if (length < MESSAGE_LIMIT) this.#watch({ kind: 'unreadable', reason, bytes });
    else this.host.notes.add(`A message was not judged: the kit reads at most ${count(MESSAGE_LIMIT, 'byte')}.`);
  }
}
