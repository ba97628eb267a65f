import type { Caller, CallOptions } from 'tcp-conformance';
import {
  type Client,
  type ClientProtocol,
  callerOf,
  callerOptions,
  openClient,
  type PushOptions,
  type RequestOptions,
} from 'tcp-conformance/reference';
import type { HypotenuseRequest, Shutdown } from '../../generated/hypotenuse/types.js';
import { isErrorReply, isHypotenuseReply, isShutdown } from '../../generated/hypotenuse/validators.js';
import { port, wire } from './wire.js';

const protocol: ClientProtocol = {
  wire,
  port,
  isPush: isShutdown,
  refusal: (reply) => (isErrorReply(reply) ? `Error ${reply.error}: ${reply.message}` : undefined),
};

/** An error of the server rejects with `RefusedError`, whose `reply` holds the code. */
export class HypotenuseClient {
  readonly #client: Client;

  constructor(client: Client) {
    this.#client = client;
  }

  async hypotenuse(a: number, b: number, options?: RequestOptions): Promise<number> {
    if (!Number.isFinite(a) || !Number.isFinite(b)) throw new RangeError('JSON can carry only finite sides.');
    const request: HypotenuseRequest = { operation: 1, a, b };
    return (await this.#client.request(request, options, isHypotenuseReply)).result;
  }

  /** Sends any request, such as one for an operation that the application has added. */
  request(request: unknown, options?: RequestOptions): Promise<unknown> {
    return this.#client.request(request, options);
  }

  /** Sends the shutdown, and closes. */
  async close(): Promise<void> {
    if (!this.#client.closed) this.#client.send({ operation: 0 } satisfies Shutdown);
    await this.#client.close();
  }
}

export async function connect(options?: PushOptions): Promise<HypotenuseClient> {
  return new HypotenuseClient(await openClient(protocol, options));
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  return callerOf(await openClient(protocol, callerOptions(options)), (request) => !isShutdown(request));
}
