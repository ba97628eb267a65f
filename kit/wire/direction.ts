import { ByteQueue } from './byte-queue.js';
import type { Decoded, Format, FrameHistory, FrameReader } from './types.js';
import { WireError } from './wire-error.js';

interface Reading {
  readonly format: Format;
  readonly reader: FrameReader;
}

/** What one side of a connection sends: its bytes so far, and the formats that its next messages come in. */
export class Direction {
  readonly queue = new ByteQueue();
  /** After a bad frame there is no telling where the next one begins. */
  broken = false;
  #usual: Reading;
  /** Those that it has used before. A reader may have taken a stream header, which does not come again. */
  #earlier: Map<Format, Reading> | undefined;
  /** Formats that a mode switch announced, the next one last. */
  #announced: Format[] = [];
  /** Set while a frame is partly read, so that a switch cannot change the format under it. */
  #begun: Reading | undefined;

  constructor(
    format: Format,
    readonly limit: number,
  ) {
    this.#usual = { format, reader: format.framing.reader(limit) };
  }

  /** The format of the next message. */
  get format(): Format {
    return this.#announced.at(-1) ?? this.#usual.format;
  }

  get history(): FrameHistory | undefined {
    return this.#usual.reader.history;
  }

  use(format: Format): void {
    if (format === this.#usual.format) return;
    this.#earlier = (this.#earlier ?? new Map()).set(this.#usual.format, this.#usual);
    this.#usual = this.#earlier.get(format) ?? { format, reader: format.framing.reader(this.limit) };
  }

  expect(formats: readonly Format[]): void {
    this.#announced = formats.toReversed().concat(this.#announced);
  }

  write(payload: Buffer): Buffer {
    const { framing, transform } = this.format;
    const bytes = framing.frame(transform ? transform.apply(payload) : payload);
    this.#announced.pop();
    return bytes;
  }

  read(): Decoded | undefined {
    const { queue } = this;
    if (this.broken || (queue.length === 0 && !this.#begun)) return undefined;
    const reading = this.#begun ?? this.#nextReading();
    let payload: Buffer | undefined;
    queue.openFrame();
    try {
      payload = reading.reader.read(queue);
    } catch (error) {
      this.broken = true;
      queue.skip(queue.length);
      return { kind: 'bad-frame', reason: reasonOf(error), bytes: queue.closeFrame() };
    }
    if (payload === undefined) {
      const partlyRead = queue.suspendFrame();
      this.#begun = partlyRead || reading !== this.#usual ? reading : undefined;
      return undefined;
    }
    this.#begun = undefined;
    return decode(reading.format, payload, queue.closeFrame());
  }

  #nextReading(): Reading {
    const format = this.#announced.pop();
    return format ? { format, reader: format.framing.reader(this.limit) } : this.#usual;
  }
}

function decode({ codec, transform }: Format, framed: Buffer, bytes: Buffer): Decoded {
  let payload = framed;
  try {
    if (transform) payload = transform.undo(framed);
    return { kind: 'message', value: codec.decode(payload), bytes };
  } catch (error) {
    return { kind: 'bad-payload', reason: reasonOf(error), bytes, payload };
  }
}

/** Any other error is a fault in the wire's own code, and must not be blamed on the peer. */
function reasonOf(error: unknown): string {
  if (error instanceof WireError) return error.message;
  throw error;
}
