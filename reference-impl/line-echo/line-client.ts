import type { Socket } from 'node:net';
import { type ClientOptions, connectSocket, Link, type RequestOptions, Waiting } from 'tcp-conformance/reference';
import { port, wire } from './wire.js';

/** Sends lines that end in CRLF, and reads lines that end in LF or CRLF, for any server that speaks in lines. */
export class LineClient implements AsyncIterable<string> {
  readonly #link: Link;
  readonly #reading: Waiting<'line', string | undefined>;
  readonly #unread: string[] = [];
  #ended: Error | undefined;

  constructor(socket: Socket, options: ClientOptions) {
    this.#reading = new Waiting(options);
    this.#link = new Link(socket, wire, options, {
      message: (line) => this.#take(String(line)),
      // What is not UTF-8 is still a line.
      malformed: (_error, payload) => this.#take(payload.toString()),
      close: (reason, unfinished) => {
        if (unfinished.length > 0) this.#take(unfinished.toString());
        this.#ended = reason;
        if (this.#link.endedInOrder) this.#reading.resolve('line', undefined);
        else this.#reading.rejectAll(reason);
      },
    });
  }

  /** Throws `WireError` for text that holds a line break. */
  send(line: string): void {
    this.#link.send(line);
  }

  /** The next line, or undefined once the connection is closed. Text after the last line end counts as a line. */
  async readLine(options: RequestOptions = {}): Promise<string | undefined> {
    const line = this.#unread.shift();
    if (line !== undefined) {
      this.#link.resume();
      return line;
    }
    if (!this.#ended) return this.#reading.wait('line', options, () => undefined);
    if (this.#link.endedInOrder) return undefined;
    throw this.#ended;
  }

  /** Every line until the close. */
  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    for (let line = await this.readLine(); line !== undefined; line = await this.readLine()) yield line;
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  /** The socket is read no further until this line has been asked for. */
  #take(line: string): void {
    if (this.#reading.has('line')) {
      this.#reading.resolve('line', line);
    } else {
      this.#unread.push(line);
      this.#link.pause();
    }
  }
}

export async function connectLines(options: ClientOptions = {}): Promise<LineClient> {
  return new LineClient(await connectSocket(options, port), options);
}
