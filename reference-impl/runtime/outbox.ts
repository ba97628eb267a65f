import type { Socket } from 'node:net';
import { ConnectionError } from './errors.js';

/** Frames are joined up to this size. Beyond it, a larger write saves nothing. */
const BATCH_BYTES = 64 * 1024;

/** The sending half of a connection. It joins frames into one write, and keeps them out of a stream of raw bytes. */
export class Outbox {
  readonly #socket: Socket;
  #frames: Buffer[] = [];
  #frameBytes = 0;
  #streams = 0;
  #lastStream: Promise<unknown> = Promise.resolve();

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  /** Bytes that the system has not yet taken. */
  get length(): number {
    return this.#frameBytes + this.#socket.writableLength;
  }

  /** The peer reads more slowly than this side writes. */
  get congested(): boolean {
    return this.#socket.writableNeedDrain || this.#frameBytes >= BATCH_BYTES;
  }

  add(frame: Buffer): void {
    this.#frames.push(frame);
    this.#frameBytes += frame.length;
    if (this.#frameBytes >= BATCH_BYTES) this.flush();
  }

  flush(): void {
    const first = this.#frames[0];
    if (first === undefined || this.#streams > 0) return;
    const bytes = this.#frames.length === 1 ? first : Buffer.concat(this.#frames, this.#frameBytes);
    this.#frames = [];
    this.#frameBytes = 0;
    if (this.#socket.writable) this.#socket.write(bytes);
  }

  /** Writes the chunks with nothing between them, no faster than the peer reads. Frames wait until it is done. */
  stream(chunks: AsyncIterable<Buffer>): Promise<void> {
    this.flush();
    this.#streams += 1;
    const done = this.#lastStream
      .then(async () => {
        for await (const chunk of chunks) await this.#write(chunk);
      })
      .catch((error: unknown) => {
        // The peer expects bytes that will never come, so nothing more can be said to it.
        this.#socket.destroy();
        throw error;
      })
      .finally(() => {
        this.#streams -= 1;
        this.flush();
      });
    this.#lastStream = done.catch(() => undefined);
    return done;
  }

  /** Sends what is waiting, then the FIN. */
  end(): void {
    if (this.#streams > 0) {
      void this.#lastStream.then(() => this.end());
      return;
    }
    this.flush();
    this.#socket.end();
  }

  #write(chunk: Buffer): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#socket.write(chunk, (error) => {
        if (error || this.#socket.destroyed) reject(new ConnectionError('The connection ended during a transfer.'));
        else resolve();
      });
    });
  }
}
