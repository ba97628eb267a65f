import { grouped } from '../../base/index.js';
import type { FrameHistory } from '../types.js';
import { WireError } from '../wire-error.js';

export const FIRST_HANDLE = 0x7e0000;

const GENERATION_BYTES = 2 * 1024 * 1024;
/** Roughly what an entry costs, so that empty strings fill a generation too. */
const ENTRY_BYTES = 64;

/** The strings that came from one index on, and the earlier ones that were used again meanwhile. */
class Generation {
  // Byte strings rather than views, which would pin the chunks that they arrived in.
  readonly fresh: string[] = [];
  readonly revived = new Map<number, string>();
  bytes = 0;

  constructor(readonly first: number) {}

  get(index: number): string | undefined {
    return index < this.first ? this.revived.get(index) : this.fresh[index - this.first];
  }
}

/**
 * The strings that a back-reference may name. A JVM keeps all of them; this keeps two generations, so that memory is
 * bounded and a string is forgotten only after 2 MiB of others were sent since its last use.
 */
export class JavaHandles implements FrameHistory {
  #recent = new Generation(0);
  #older: Generation | undefined;
  #count = 0;

  get bytes(): number {
    return this.#recent.bytes + (this.#older?.bytes ?? 0);
  }

  add(payload: Buffer): void {
    this.#roomFor(payload.length).fresh.push(payload.toString('latin1'));
    this.#count += 1;
  }

  get(handle: number): Buffer {
    const index = handle - FIRST_HANDLE;
    const recent = this.#recent.get(index);
    const text = recent ?? this.#older?.get(index);
    if (text === undefined) {
      const cause =
        index >= 0 && index < this.#count
          ? 'a string that was last used too long ago and is no longer kept'
          : `no string: handles count from 0x7e0000, and ${grouped(this.#count)} came since the start or the last reset`;
      throw new WireError(`the back-reference 0x${handle.toString(16)} names ${cause}`);
    }
    if (recent === undefined) this.#roomFor(text.length).revived.set(index, text);
    return Buffer.from(text, 'latin1');
  }

  reset(): void {
    if (this.#count === 0) return;
    this.#count = 0;
    this.forget();
  }

  forget(): void {
    this.#recent = new Generation(this.#count);
    this.#older = undefined;
  }

  #roomFor(length: number): Generation {
    if (this.#recent.bytes >= GENERATION_BYTES) {
      this.#older = this.#recent;
      this.#recent = new Generation(this.#count);
    }
    this.#recent.bytes += ENTRY_BYTES + length;
    return this.#recent;
  }
}
