import type { ConfiguredProtocol, MessageKind } from '../spec/configured-protocol.js';
import type { Transition } from '../spec/machine.js';
import { COMMON } from '../spec/requirements.js';
import { Payload, type WireSession } from '../wire/index.js';
import { MESSAGE_LIMIT } from './connection.js';
import type { Sent } from './outcome.js';
import { StateTracker, type Tracked } from './state-tracker.js';

/** A session's state, by all that the kit sends on it in whatever form. It keeps the wire in step. */
export class SessionState {
  readonly tracker: StateTracker;
  /** Reads the kit's own raw bytes as a server would. */
  #echo: WireSession | undefined;
  /** What a server reads in a request that was sent as a payload. */
  readonly #readAs = new WeakMap<Sent, Tracked>();

  constructor(
    readonly protocol: ConfiguredProtocol,
    readonly wire: WireSession,
    onTransition: (taken: Transition) => void,
  ) {
    this.tracker = new StateTracker(protocol, protocol.machine?.initial ?? '', onTransition);
    this.#useWire();
  }

  get isSure(): boolean {
    return this.tracker.isSure && !this.#isMidMessage;
  }

  /** A push may have left the server in an earlier state, or come ahead of the reply that leads to a later one. */
  kindOf(message: unknown): MessageKind {
    const kindIn = (state: string): MessageKind => this.protocol.in(state).kindOf(message);
    const kind = kindIn(this.tracker.settled);
    const isPushIn = (state: string): boolean => kindIn(state) === 'push';
    if (kind !== 'reply') return kind;
    if (this.tracker.possible.some(isPushIn)) return 'push';
    // Where another connection can change this one's state, any push may be due, and shows that it has.
    if (this.protocol.binds(COMMON.stateApart) || !this.protocol.machine?.states.some(isPushIn)) return kind;
    this.tracker.doubt();
    return 'push';
  }

  sent(sent: Sent): void {
    const { request, options } = sent;
    if (this.#isMidMessage) this.tracker.doubt();
    if (request instanceof Payload && !options.fault)
      this.#readAs.set(sent, { request: this.protocol.in(sent.state).asRead(request, MESSAGE_LIMIT) });
    this.#track(sent);
  }

  /** Takes bytes that were written as they are, and returns the requests that they complete. */
  wrote(bytes: Buffer): Sent[] {
    const requests: Sent[] = [];
    this.#echo ??= this.protocol.sessionAfter(Buffer.alloc(0), MESSAGE_LIMIT);
    this.#echo.feed('client', bytes);
    for (;;) {
      const { state } = this.tracker;
      this.#echo.use(this.protocol.in(state).wire);
      const read = this.#echo.next('client');
      if (!read) return requests;
      if (read.kind === 'bad-frame') this.tracker.doubt();
      const request = read.kind === 'message' ? read.value : new Payload(read.bytes);
      const sent = { request, options: {}, bytes: read.bytes, state };
      requests.push(sent);
      this.#track(sent);
    }
  }

  answered(sent: Sent, reply: unknown): void {
    this.tracker.answered(sent, this.#trackedAs(sent), reply);
    this.#useWire();
  }

  get #isMidMessage(): boolean {
    return (this.#echo?.unfinished('client').length ?? 0) > 0;
  }

  #trackedAs(sent: Sent): Tracked {
    return this.#readAs.get(sent) ?? { request: sent.request, fault: sent.options.fault };
  }

  #track(sent: Sent): void {
    this.tracker.sent(sent, this.#trackedAs(sent));
    this.#useWire();
  }

  #useWire(): void {
    const { protocol, tracker } = this;
    this.wire.use({ client: protocol.in(tracker.state).wire.client, server: protocol.in(tracker.settled).wire.server });
  }
}
