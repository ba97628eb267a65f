import type { ByteQueue } from '../byte-queue.js';
import { peekLength } from '../lengths.js';
import { WireError } from '../wire-error.js';
import { byteCount, quoted } from '../wording.js';
import { decodeField, type Field, isPresent } from './field.js';
import type { FieldValue } from './field-types.js';

/** A pass over one message at the front of a queue. It takes nothing, and goes on where it stopped. */
export class FieldWalk {
  readonly values = new Map<string, FieldValue>();
  /** The size of the fields that were passed. */
  offset = 0;
  #index = 0;

  /** Only the wanted fields are decoded. They must include those that decide whether others are there. */
  constructor(
    readonly fields: readonly Field[],
    readonly wanted: ReadonlySet<Field>,
    readonly limit: number,
  ) {}

  /** Returns the field that is not yet whole, or undefined at the end of the message. */
  advance(queue: ByteQueue): Field | undefined {
    for (let field = this.fields[this.#index]; field; field = this.fields[++this.#index]) {
      if (!isPresent(field, this.values)) continue;
      const { size, name } = field;
      const start = this.offset + (typeof size === 'number' ? 0 : size.bytes);
      const what = `field ${quoted(name)}`;
      const length =
        typeof size === 'number' ? size : peekLength(queue, this.offset, size, this.limit, `the length of ${what}`);
      if (length === undefined) return field;
      const end = start + length;
      if (end > this.limit)
        throw new WireError(`${what} takes the message above the limit of ${byteCount(this.limit)}`);
      if (queue.length < end) return field;
      if (this.wanted.has(field)) this.values.set(name, decodeField(field, queue.peek(end).subarray(start)));
      this.offset = end;
    }
    return undefined;
  }
}
