export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Bytes that have arrived and are not yet decoded. Pushing and taking cost time linear in the bytes. */
export class ByteQueue {
  #buffer: Buffer = NO_BYTES;
  #start = 0;
  #end = 0;
  /** How many bytes before `#start` belong to the open frame. Undefined while none is open. */
  #held: number | undefined;

  get length(): number {
    return this.#end - this.#start;
  }

  /** The queue keeps the chunk, so the caller must not change it afterwards. */
  push(chunk: Buffer): void {
    const held = this.#held ?? 0;
    const kept = held + this.length;
    if (kept === 0) {
      this.#buffer = chunk;
      this.#start = 0;
      this.#end = chunk.length;
      return;
    }
    if (this.#end + chunk.length > this.#buffer.length) {
      // A new buffer, never a move within the old one: views that were taken stay valid.
      const grown = Buffer.allocUnsafe(2 * kept + chunk.length);
      this.#end = this.#buffer.copy(grown, 0, this.#start - held, this.#end);
      this.#start = held;
      this.#buffer = grown;
    }
    this.#buffer.set(chunk, this.#end);
    this.#end += chunk.length;
  }

  /** The byte at an offset from the front, or undefined if it has not arrived. */
  at(offset: number): number | undefined {
    return offset >= 0 && offset < this.length ? this.#buffer[this.#start + offset] : undefined;
  }

  /** The offset of the first match at or after `from`, or -1. */
  indexOf(needle: number | Buffer, from = 0): number {
    // Spare room at the end of the buffer holds old memory, which must not be searched.
    const filled = this.#end === this.#buffer.length ? this.#buffer : this.#buffer.subarray(0, this.#end);
    const index = filled.indexOf(needle, this.#start + from);
    return index < 0 ? -1 : index - this.#start;
  }

  /** A view of the first bytes, which stay in the queue. */
  peek(count: number = this.length): Buffer {
    return this.#buffer.subarray(this.#start, Math.min(this.#start + count, this.#end));
  }

  take(count: number): Buffer {
    const bytes = this.peek(count);
    this.skip(count);
    return bytes;
  }

  skip(count: number): void {
    const skipped = Math.min(count, this.length);
    this.#start += skipped;
    if (this.#held !== undefined) this.#held += skipped;
  }

  /** Skips bytes that belong to no frame, such as a preamble or the whitespace between messages. */
  discard(count: number): void {
    this.skip(count);
    if (this.#held !== undefined) this.#held = 0;
  }

  /** For a session: from here on, what a reader takes or skips is kept for `closeFrame`. */
  openFrame(): void {
    this.#held ??= 0;
  }

  /** For a session: what was taken or skipped since `openFrame`. */
  closeFrame(): Buffer {
    const bytes = this.#held ? this.#buffer.subarray(this.#start - this.#held, this.#start) : NO_BYTES;
    this.#held = undefined;
    // An idle connection should not pin the memory of its largest message.
    if (this.length === 0) this.push(NO_BYTES);
    return bytes;
  }

  /** For a session: stops keeping bytes unless a reader has taken some. Returns whether a frame has begun. */
  suspendFrame(): boolean {
    if (this.#held === 0) this.#held = undefined;
    return this.#held !== undefined || this.length > 0;
  }

  /** For a session: the open frame so far, and all that follows it. */
  peekFrame(): Buffer {
    return this.#buffer.subarray(this.#start - (this.#held ?? 0), this.#end);
  }
}
