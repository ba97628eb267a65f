import type { Socket } from 'node:net';
import {
  type ClientOptions,
  ConnectionError,
  isObject,
  Link,
  type Members,
  ProtocolError,
  RefusedError,
  type RequestOptions,
  reasonOf,
  unexpectedReply,
  Waiting,
} from 'tcp-conformance/reference';
import type { FileInfo, IdealResponse, Push } from '../../generated/ideal/types.js';
import { isFileInfo, isIdealResponse } from '../../generated/ideal/validators.js';
import { blockHandler, type FileHandler, type FileSink, infoOf, type OutgoingFile } from './files.js';
import { SendQueue } from './send-queue.js';
import { blocksOf, receiveBlocks } from './transfer.js';
import { PUSH_HASH, Status, wire } from './wire.js';

export interface IdealClientOptions extends ClientOptions {
  readonly onPush?: (push: Push) => void;
  /** Replaces the block format. */
  readonly fileHandler?: FileHandler;
  /** The statuses that reject with `RefusedError`. By default those below 0 and from 400 up. */
  readonly isRefusal?: (status: number) => boolean;
}

export interface CommandOptions extends RequestOptions {
  /** Sent if the server asks for them. */
  readonly files?: readonly OutgoingFile[];
  /** Takes each file of the response. Without it they are listed, but not kept. */
  readonly onFile?: FileSink;
  /** By default the client counts from 1. */
  readonly hash?: number;
}

const LARGEST_HASH = 2 ** 31 - 1;

function complaintIn(message: unknown): string | undefined {
  const isFault = isObject(message) && message.hash === PUSH_HASH && Number(message.status) >= Status.badRequest;
  return isFault && typeof message.data === 'string' ? message.data : undefined;
}

/** Any number of commands may be in flight. During a transfer, the timeout counts from its latest progress. */
export class IdealClient {
  readonly #options: IdealClientOptions;
  readonly #fileHandler: FileHandler;
  readonly #link: Link;
  readonly #waiting: Waiting<number, IdealResponse>;
  readonly #queue = new SendQueue();
  readonly #sinks = new Map<number, FileSink>();
  #lastHash = 0;

  constructor(socket: Socket, options: IdealClientOptions) {
    this.#options = options;
    this.#fileHandler = options.fileHandler ?? blockHandler;
    this.#waiting = new Waiting(options);
    this.#link = new Link(socket, wire, options, {
      message: (message) => this.#receive(message),
      complaint: complaintIn,
      close: (reason) => this.#waiting.rejectAll(reason),
    });
  }

  /** Sends a command with its other members, and waits for the final response and its files. */
  async request(command: string, members: Members = {}, options: CommandOptions = {}): Promise<IdealResponse> {
    const { hash = this.#freeHash(), files, onFile } = options;
    const request = { ...members, hash, command, files: files?.map(infoOf) };
    const send = (): boolean => {
      try {
        this.#link.send(request);
        return true;
      } catch (error) {
        this.#waiting.reject(hash, error);
        return false;
      }
    };
    let accepted = false;
    const response = await this.#waiting
      .wait(hash, options, () => {
        if (this.#link.closed) throw this.#link.closed;
        accepted = true;
        if (onFile) this.#sinks.set(hash, onFile);
        this.#queue.add({ hash, files, send });
      })
      .finally(() => accepted && this.#forget(hash));
    const { isRefusal = (status) => status < 0 || status >= Status.badRequest } = this.#options;
    if (!isRefusal(response.status)) return response;
    const reason = typeof response.data === 'string' ? `: ${response.data}` : '';
    throw new RefusedError(`Status ${response.status}${reason}`, response);
  }

  /** True while a request with this hash has no final response. Until then no other can have it. */
  isWaiting(hash: number): boolean {
    return this.#waiting.has(hash);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #freeHash(): number {
    do this.#lastHash = (this.#lastHash % LARGEST_HASH) + 1;
    while (this.#waiting.has(this.#lastHash));
    return this.#lastHash;
  }

  #forget(hash: number): void {
    this.#sinks.delete(hash);
    // The server may be waiting for its blocks, and would take the next frame for one.
    if (this.#queue.drop(hash)) this.#link.fail(new ConnectionError('An upload was given up part-way.'));
  }

  #receive(message: unknown): void {
    if (!isObject(message) || typeof message.hash !== 'number' || typeof message.status !== 'number') return;
    const { hash, status, files } = message;
    if (hash === PUSH_HASH) {
      this.#options.onPush?.({ ...message, hash });
    } else if (status === Status.sendFiles) {
      this.#upload(hash);
    } else if (Array.isArray(files) && files.length > 0) {
      if (files.every(isFileInfo)) void this.#download(hash, message, files);
      else this.#link.fail(new ProtocolError('A response lists files without their names, sizes and types.'));
    } else {
      this.#settle(hash, message);
    }
  }

  #settle(hash: number, response: unknown): void {
    this.#queue.answered(hash);
    if (isIdealResponse(response)) this.#waiting.resolve(hash, response);
    else this.#waiting.reject(hash, unexpectedReply(response));
  }

  #upload(hash: number): void {
    this.#queue
      .upload(hash, (files) => this.#link.sendBytes(this.#watched(blocksOf(files, this.#fileHandler))))
      .catch((error: unknown) => {
        this.#waiting.reject(hash, error);
        this.#link.fail(new ConnectionError(`An upload failed: ${reasonOf(error)}`));
      });
  }

  async #download(hash: number, response: unknown, files: FileInfo[]): Promise<void> {
    const { send, receive } = this.#fileHandler;
    const handler: FileHandler = {
      send,
      receive: (source, file) => this.#watched(receive.call(this.#fileHandler, source, file)),
    };
    const sink: FileSink = async (file, content) => this.#sinks.get(hash)?.(file, this.#whileWanted(hash, content));
    await this.#link.readBytes(async (source) => {
      try {
        const failure = await receiveBlocks(source, files, handler, sink);
        if (failure) this.#waiting.reject(hash, failure.error);
        this.#settle(hash, response);
      } catch (error) {
        this.#link.fail(error instanceof ConnectionError ? error : new ProtocolError(reasonOf(error)));
      }
    });
  }

  async *#watched(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const piece of pieces) {
      this.#waiting.extendAll();
      yield piece;
    }
  }

  async *#whileWanted(hash: number, pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const piece of pieces) {
      if (!this.#waiting.has(hash)) throw new Error('The request was given up.');
      yield piece;
    }
  }
}
