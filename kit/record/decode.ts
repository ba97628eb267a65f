import { MESSAGE_LIMIT } from '../session/connection.js';
import { type Decoded, openSession, type Side, type Wire, type WireSession } from '../wire/index.js';
import type { TapeEvent } from './tape.js';

/** The tape, cut into messages. */
export type TapeMessage = { readonly on: number; readonly from: Side; readonly at: number } & (
  | {
      readonly did: 'message';
      readonly value: unknown;
      readonly bytes: Buffer;
      /** Absent where a mode switch chose another codec. */
      readonly payload?: Buffer;
    }
  /** What does not decode. `payload` is there when the frame around it was sound. */
  | { readonly did: 'bytes'; readonly bytes: Buffer; readonly payload?: Buffer }
  | { readonly did: 'header'; readonly bytes: Buffer }
  | { readonly did: 'close'; readonly how: 'fin' | 'reset' }
);

const SIDES = ['client', 'server'] as const;

/** Reads both directions of one connection. */
class Reader {
  readonly #session: WireSession;
  readonly #broken = new Set<Side>();
  readonly #ended = new Set<Side>();
  /** The client's stream header, and how much of it has come. Absent once that is settled. */
  #header: { readonly wanted: Buffer; seen: Buffer } | undefined;
  #payload: Buffer | undefined;

  constructor(wire: Wire) {
    const { codec, framing } = wire.client;
    const spy = {
      name: codec.name,
      charset: codec.charset,
      encode: (value: unknown) => codec.encode(value),
      decode: (payload: Buffer) => {
        this.#payload = payload;
        return codec.decode(payload);
      },
    };
    this.#session = openSession({ ...wire, client: { ...wire.client, codec: spy } }, MESSAGE_LIMIT);
    this.#header = framing.preamble && { wanted: framing.preamble, seen: Buffer.alloc(0) };
  }

  *read(event: TapeEvent): Generator<TapeMessage> {
    const { on, from, at } = event;
    if (event.did !== 'write') {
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
        const common = { on, from, at, bytes: next.bytes, payload: this.#payload };
        yield next.kind === 'message' ? { ...common, did: 'message', value: next.value } : { ...common, did: 'bytes' };
      }
    }
  }

  #next(from: Side): Decoded | undefined {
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
export function decodeTape(events: readonly TapeEvent[], wire: Wire): TapeMessage[] {
  const [clients, servers] = SIDES.map(
    (side) => new Set(events.filter(({ did, from }) => did === 'write' && from === side).map(({ on }) => on)),
  );
  const readers = new Map([...((clients?.size ? clients : servers) ?? [])].map((on) => [on, new Reader(wire)]));
  return events.flatMap((event) => [...(readers.get(event.on)?.read(event) ?? [])]);
}
