import type { PreparedProtocol } from '../../checks/types.js';
import { MESSAGE_LIMIT } from '../../session/connection.js';
import type { SendOptions, Sent } from '../../session/outcome.js';
import { isHandMade, requestBytes } from '../../session/request-bytes.js';
import { openSession, Payload, type WireSession } from '../../wire/index.js';
import type { Side } from '../../wire/types.js';
import type { Carried } from '../arrows.js';

/** A connection with no server behind it. It gives each message the bytes that its place in the stream calls for. */
export class DryConnection {
  /** The requests that are owed a reply, oldest first. */
  readonly pending: Sent[] = [];
  readonly #session: WireSession;
  /** Reads raw bytes as a server would. */
  #echo: WireSession | undefined;
  #view: PreparedProtocol;

  constructor(view: PreparedProtocol) {
    this.#view = view;
    this.#session = openSession(view.wire, MESSAGE_LIMIT);
  }

  /** The protocol in the state in which the server will read the next request. */
  get view(): PreparedProtocol {
    return this.#view;
  }

  /** Whether a correct server has nothing to say. */
  get isQuiet(): boolean {
    return this.pending.length === 0 && !this.#echo;
  }

  /** Throws for a request that the wire cannot carry. */
  send(request: unknown, options: SendOptions = {}): Sent & Carried {
    const view = this.#view;
    this.#session.use(view.wire);
    const bytes = requestBytes(view, this.#session, request, options);
    const sent = { request, options, bytes, state: view.state, value: request };
    const isSwitched = this.#isSwitched('client', request, bytes) && !isHandMade(request, options);
    if (!options.continues && !isSwitched) this.#track(sent);
    return { ...sent, isSwitched };
  }

  write(bytes: Buffer): void {
    const { preamble = Buffer.alloc(0) } = this.#view.wire.client.framing;
    const isHeader = !this.#echo && preamble.length > 0 && bytes.subarray(0, preamble.length).equals(preamble);
    this.#echo ??= this.#view.sessionAfter(Buffer.alloc(0), MESSAGE_LIMIT);
    this.#echo.feed('client', isHeader ? bytes.subarray(preamble.length) : bytes);
    for (;;) {
      this.#echo.use(this.#view.wire);
      const read = this.#echo.next('client');
      if (read?.kind !== 'message') return;
      this.#track({ request: read.value, options: {}, bytes: read.bytes, state: this.#view.state });
    }
  }

  /** A message from the server. Throws if the wire cannot carry it. */
  receive(value: unknown): Carried {
    const view = this.#view.in(this.pending[0]?.state);
    this.#session.use(view.wire);
    const bytes = this.#session.encode('server', value);
    return { bytes, value, isSwitched: this.#isSwitched('server', value, bytes) };
  }

  /** The oldest request has had its reply. One that is known may show that the request did not move the connection. */
  answered(reply?: unknown): void {
    const sent = this.pending.shift();
    if (!sent || reply === undefined || this.pending.length > 0 || sent.options.fault) return;
    this.#view = this.#view.in(this.#view.in(sent.state).stateAfter(sent.request, reply));
  }

  /** The request has had an answer of which nothing is known. */
  forget(sent: Sent | undefined): void {
    const at = this.pending.findIndex(({ bytes }) => bytes === sent?.bytes);
    if (at >= 0) this.pending.splice(at, 1);
  }

  #track(sent: Sent): void {
    const view = this.#view;
    const request = sent.request instanceof Payload ? view.asRead(sent.request) : sent.request;
    const refusal = view.declared.refusalOf(view.operationOf(request) ?? '', request);
    if (sent.options.fault || view.getsReply(request)) this.pending.push(sent);
    if (!sent.options.fault && (!refusal || refusal.mayServe)) this.#view = view.in(view.stateAfter(request));
  }

  #isSwitched(from: Side, value: unknown, bytes: Buffer): boolean {
    const { wire } = this.#view;
    if (!wire.modeSwitch) return false;
    try {
      return !openSession(wire, 0).encode(from, value).equals(bytes);
    } catch {
      return true;
    }
  }
}
