import type { Caller, CallOptions } from 'tcp-conformance';
import {
  type Client,
  type ClientOptions,
  type ClientProtocol,
  callerOf,
  callerOptions,
  openClient,
  type RequestOptions,
  unexpectedReply,
} from 'tcp-conformance/reference';
import type { BoardAddRequest, BoardViewRequest } from '../../generated/services/types.js';
import {
  isAddManyReply,
  isAddReply,
  isBoardReply,
  isCharCountReply,
  isEchoReply,
  isFailure,
} from '../../generated/services/validators.js';
import type { Entry } from './storyboard.js';
import { port, wire } from './wire.js';

const protocol: ClientProtocol = { wire, port, refusal: (reply) => (isFailure(reply) ? reply.message : undefined) };

/** A failure rejects with `RefusedError`, whose message is the server's. */
export class ServicesClient {
  readonly #client: Client;

  constructor(client: Client) {
    this.#client = client;
  }

  /** The text as the server returns it: some put a prefix before it. */
  async echo(data: string, options?: RequestOptions): Promise<string> {
    return (await this.#client.request({ type: 'echo', data }, options, isEchoReply)).echo;
  }

  async add(a: number, b: number, options?: RequestOptions): Promise<number> {
    return (await this.#client.request({ type: 'add', num1: String(a), num2: String(b) }, options, isAddReply)).result;
  }

  async addMany(numbers: readonly number[], options?: RequestOptions): Promise<number> {
    return (await this.#client.request({ type: 'addmany', nums: numbers.map(String) }, options, isAddManyReply)).result;
  }

  /** The length of the text or, with `find`, how often that character is in it. */
  async charCount(text: string, find?: string, options?: RequestOptions): Promise<number> {
    const request = { type: 'charcount', findchar: find !== undefined, find, count: text };
    return (await this.#client.request(request, options, isCharCountReply)).result;
  }

  /** The storyboard, oldest entry first. */
  viewBoard(options?: RequestOptions): Promise<Entry[]> {
    return this.#board({ type: 'storyboard', view: true }, options);
  }

  /** Appends an entry, and returns the storyboard with it. */
  addStory(name: string, story: string, options?: RequestOptions): Promise<Entry[]> {
    return this.#board({ type: 'storyboard', view: false, name, story }, options);
  }

  /** Sends any request, such as one for a service that the application has added. */
  request(request: unknown, options?: RequestOptions): Promise<unknown> {
    return this.#client.request(request, options);
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  async #board(request: BoardViewRequest | BoardAddRequest, options?: RequestOptions): Promise<Entry[]> {
    const reply = await this.#client.request(request, options, isBoardReply);
    if (reply.users.length !== reply.storyboard.length) throw unexpectedReply(reply);
    return reply.users.map((name, index) => ({ name, story: reply.storyboard[index] ?? '' }));
  }
}

export async function connect(options?: ClientOptions): Promise<ServicesClient> {
  return new ServicesClient(await openClient(protocol, options));
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  return callerOf(await openClient(protocol, callerOptions(options)));
}
