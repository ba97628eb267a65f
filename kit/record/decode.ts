import { memo } from '../base/index.js';
import { MESSAGE_LIMIT } from '../session/connection.js';
import { PendingRequests } from '../session/pairing.js';
import { StateTracker } from '../session/state-tracker.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { type Decoded, openSession, type Side, type Wire, type WireSession } from '../wire/index.js';
import type { TapeEvent } from './tape.js';

/** The tape, cut into messages. */
export type TapeMessage = {
  readonly on: number;
  readonly from: Side;
  readonly at: number;
  /** The state in which it was written, where the protocol has states. */
  readonly state?: string | undefined;
} & (
  | {
      readonly did: 'message';
      readonly value: unknown;
      readonly bytes: Buffer;
      /** Absent where a mode switch chose another codec. */
      readonly payload?: Buffer;
      /** It came unasked. */
      readonly isPush?: boolean;
      /** A TLS handshake follows it. */
      readonly startsTls?: boolean;
      /** The request that it answers, finally or for the time being. */
      readonly answers?: unknown;
    }
  /** What does not decode. `payload` is there when the frame around it was sound. */
  | { readonly did: 'bytes'; readonly bytes: Buffer; readonly payload?: Buffer }
  | { readonly did: 'header'; readonly bytes: Buffer }
  | { readonly did: 'close'; readonly how: 'fin' | 'reset' }
  | { readonly did: 'startTls' }
);

const SIDES = ['client', 'server'] as const;

interface Request {
  readonly request: unknown;
  readonly state: string | undefined;
}

/** Reads both directions of one connection, each with the wire of the state that it is in. */
export class Reader {
  readonly #pending: PendingRequests<Request>;
  readonly #tracker: StateTracker | undefined;
  #greetingDue: boolean;
  readonly #session: WireSession;
  readonly #broken = new Set<Side>();
  readonly #ended = new Set<Side>();
  /** The client's stream header, and how much of it has come. Absent once that is settled. */
  #header: { readonly wanted: Buffer; seen: Buffer } | undefined;
  #payload: Buffer | undefined;

  /** The client's format, with a codec that notes each payload. */
  readonly #watched = memo(({ wire: { client } }: ConfiguredProtocol): Wire['client'] => {
    const { codec } = client;
    const decode = (payload: Buffer): unknown => {
      this.#payload = payload;
      return codec.decode(payload);
    };
    return {
      ...client,
      codec: { name: codec.name, charset: codec.charset, encode: (value) => codec.encode(value), decode },
    };
  });

  constructor(readonly protocol: ConfiguredProtocol) {
    const { wire, machine, manifest } = protocol;
    const { preamble } = wire.client.framing;
    this.#pending = new PendingRequests(protocol);
    this.#tracker = machine && new StateTracker(protocol, machine.initial, () => {});
    this.#greetingDue = manifest.greeting !== undefined;
    this.#session = openSession(this.#wire, MESSAGE_LIMIT);
    this.#header = preamble && { wanted: preamble, seen: Buffer.alloc(0) };
  }

  *read(event: TapeEvent): Generator<TapeMessage> {
    const { on, from, at } = event;
    if (event.did === 'startTls') yield event;
    else if (event.did !== 'write') {
      if (this.#ended.has(from)) return;
      this.#ended.add(from);
      const bytes = this.#session.unfinished(from);
      if (bytes.length > 0) yield { on, from, at, did: 'bytes', bytes };
      yield event;
    } else if (this.#broken.has(from)) yield { on, from, at, did: 'bytes', bytes: event.bytes };
    else {
      const header = from === 'client' ? this.#completedHeader(event.bytes) : undefined;
      if (header) yield { on, from, at, did: 'header', bytes: header };
      this.#session.feed(from, event.bytes);
      for (let next = this.#next(from); next; next = this.#next(from)) {
        if (next.kind === 'bad-frame') this.#broken.add(from);
        const common = { on, from, at, state: this.#stateOf(from), bytes: next.bytes, payload: this.#payload };
        const value = next.kind === 'message' ? next.value : undefined;
        const meaning = from === 'client' ? this.#noteRequest(value) : this.#noteReply(value);
        yield next.kind === 'message' ? { ...common, did: 'message', value, ...meaning } : { ...common, did: 'bytes' };
      }
    }
  }

  #stateOf(from: Side): string | undefined {
    return from === 'client' ? this.#tracker?.state : this.#tracker?.settled;
  }

  get #wire(): Wire {
    const viewOf = (side: Side): ConfiguredProtocol => this.protocol.in(this.#stateOf(side));
    return { ...viewOf('server').wire, client: this.#watched(viewOf('client')) };
  }

  #noteRequest(request: unknown): { startsTls: boolean } {
    const entry = { request, state: this.#stateOf('client') };
    const view = this.protocol.in(entry.state);
    const getsReply = view.getsReply(request);
    if (getsReply) this.#pending.add(entry);
    this.#tracker?.sent(entry, entry);
    return { startsTls: !getsReply && view.specOf(request)?.startsTls === true };
  }

  #noteReply(reply: unknown): { isPush?: boolean; startsTls?: boolean; answers?: unknown } {
    const kinds = (this.#tracker?.possible ?? [undefined]).map((state) => this.protocol.in(state).kindOf(reply));
    if (kinds.includes('push')) return { isPush: true };
    const isGreeting = this.#greetingDue;
    this.#greetingDue = false;
    if (kinds[0] === 'interim' && !isGreeting) return { answers: this.#pending.match(reply)?.request };
    const entry = isGreeting ? undefined : this.#pending.take(reply);
    if (!entry) return {};
    this.#tracker?.answered(entry, entry, reply);
    const view = this.protocol.in(entry.state);
    const name = view.operationOf(entry.request);
    return {
      answers: entry.request,
      startsTls: name !== undefined && view.operation(name).startsTls && view.isSuccess(name, entry.request, reply),
    };
  }

  #next(from: Side): Decoded | undefined {
    if (this.#tracker) this.#session.use(this.#wire);
    this.#payload = undefined;
    return this.#session.next(from);
  }

  #completedHeader(chunk: Buffer): Buffer | undefined {
    if (!this.#header) return undefined;
    const { wanted } = this.#header;
    const seen = Buffer.concat([this.#header.seen, chunk]).subarray(0, wanted.length);
    this.#header = seen.length < wanted.length ? { wanted, seen } : undefined;
    return seen.equals(wanted) ? wanted : undefined;
  }
}

/** A connection whose client never spoke is left out beside others: it is likely a look at whether the port is open. */
export function decodeTape(events: readonly TapeEvent[], protocol: ConfiguredProtocol): TapeMessage[] {
  const [clients, servers] = SIDES.map(
    (side) => new Set(events.filter(({ did, from }) => did === 'write' && from === side).map(({ on }) => on)),
  );
  const readers = new Map([...((clients?.size ? clients : servers) ?? [])].map((on) => [on, new Reader(protocol)]));
  return events.flatMap((event) => [...(readers.get(event.on)?.read(event) ?? [])]);
}
