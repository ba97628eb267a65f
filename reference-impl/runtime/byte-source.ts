import type { ByteQueue } from 'tcp-conformance';
import { ConnectionError } from './errors.js';

/** Raw bytes that follow a message, outside any frame. The socket is read only as fast as they are taken. */
export class ByteSource {
  readonly #queue: ByteQueue;
  readonly #more: () => Promise<boolean>;

  /** `more` settles when bytes have been added to the queue, or with false when none ever will be. */
  constructor(queue: ByteQueue, more: () => Promise<boolean>) {
    this.#queue = queue;
    this.#more = more;
  }

  /** Exactly `count` bytes, in pieces as they come. Throws `ConnectionError` if the connection ends first. */
  async *stream(count: number): AsyncGenerator<Buffer> {
    for (let left = count; left > 0; ) {
      while (this.#queue.length === 0) {
        if (!(await this.#more())) throw new ConnectionError(`The connection ended with ${left} bytes still to come.`);
      }
      const piece = this.#queue.take(left);
      left -= piece.length;
      yield piece;
    }
  }

  /** Exactly `count` bytes, in one buffer. */
  async read(count: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const piece of this.stream(count)) pieces.push(piece);
    return Buffer.concat(pieces);
  }
}
