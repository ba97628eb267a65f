import { catching, isObject, memo } from '../base/index.js';
import type { ByteQueue } from './byte-queue.js';
import { Direction } from './direction.js';
import type { Codec, Decoded, FrameHistory, ModeSwitch, Side, Wire, WireSession } from './types.js';
import { WireError } from './wire-error.js';

const encoderOf = memo((codec: Codec) => memo((value: object): Buffer => codec.encode(value)));

/** The state of one connection. A payload above `limit` bytes is a bad frame. */
export function openSession(wire: Wire, limit: number): WireSession {
  return new Session(wire, limit);
}

class Session implements WireSession {
  readonly #directions: Readonly<Record<Side, Direction>>;
  readonly #modeSwitch: ModeSwitch | undefined;

  constructor(wire: Wire, limit: number) {
    this.#directions = { client: new Direction(wire.client, limit), server: new Direction(wire.server, limit) };
    this.#modeSwitch = wire.modeSwitch?.();
  }

  encode(from: Side, value: unknown, isFixed = false): Buffer {
    const direction = this.#directions[from];
    const { codec } = direction.format;
    const bytes = direction.write(isFixed && isObject(value) ? encoderOf(codec)(value) : codec.encode(value));
    this.#tell(from, value);
    return bytes;
  }

  frame(from: Side, payload: Buffer): Buffer {
    const direction = this.#directions[from];
    const { codec } = direction.format;
    const bytes = direction.write(payload);
    // The peer's switch will see this message if it decodes, so ours must too.
    if (this.#modeSwitch) catching(WireError, () => this.#tell(from, codec.decode(payload)));
    return bytes;
  }

  use({ client, server }: Wire): void {
    this.#directions.client.use(client);
    this.#directions.server.use(server);
  }

  feed(from: Side, chunk: Buffer): void {
    const direction = this.#directions[from];
    if (!direction.broken) direction.queue.push(chunk);
  }

  next(from: Side): Decoded | undefined {
    const decoded = this.#directions[from].read();
    if (decoded?.kind === 'message') this.#tell(from, decoded.value);
    return decoded;
  }

  queue(from: Side): ByteQueue {
    return this.#directions[from].queue;
  }

  history(from: Side): FrameHistory | undefined {
    return this.#directions[from].history;
  }

  unfinished(from: Side): Buffer {
    return this.#directions[from].queue.peekFrame();
  }

  #tell(from: Side, message: unknown): void {
    const change = this.#modeSwitch?.(from, message);
    if (change) this.#directions[change.side].expect(change.formats);
  }
}
