import { once } from 'node:events';
import type { Socket } from 'node:net';

/** The length of the first message in `input`, once that can be told. */
export type Measure = (input: Buffer) => number | undefined;

/** A socket that reads as a blocking one does. */
export class ClientSocket {
  readonly #reads: Buffer[] = [];
  /** What has been read, and is not yet part of a message. */
  rest = Buffer.alloc(0);
  #wake = (): void => undefined;

  constructor(readonly socket: Socket) {
    socket.on('data', (chunk) => this.#reads.push(chunk)).on('error', () => undefined);
    for (const event of ['data', 'close']) socket.on(event, () => this.#wake());
  }

  /** What one `recv` gives. Throws at the end of the stream. */
  async read(): Promise<Buffer> {
    while (this.#reads.length === 0) {
      if (this.socket.destroyed) throw new Error('The connection has closed');
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return this.#reads.shift() as Buffer;
  }

  async message(measure: Measure, onRead?: (chunk: Buffer) => void): Promise<Buffer> {
    for (;;) {
      const length = measure(this.rest);
      if (length !== undefined && length <= this.rest.length) {
        const message = this.rest.subarray(0, length);
        this.rest = this.rest.subarray(length);
        return message;
      }
      const chunk = await this.read();
      onRead?.(chunk);
      this.rest = Buffer.concat([this.rest, chunk]);
    }
  }

  write(bytes: Buffer | string): void {
    this.socket.write(bytes);
  }

  async closed(): Promise<void> {
    if (!this.socket.closed) await new Promise((resolve) => this.socket.once('close', resolve));
  }

  static async over(socket: Socket): Promise<ClientSocket> {
    const connection = new ClientSocket(socket);
    await once(socket, 'connect');
    return connection;
  }
}
