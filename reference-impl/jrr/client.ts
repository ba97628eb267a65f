import type { Caller, CallOptions } from 'tcp-conformance';
import {
  type Client,
  type ClientProtocol,
  callerOf,
  callerOptions,
  isObject,
  openClient,
  outcomeOf,
  type PushOptions,
  RefusedError,
  type RequestOptions,
} from 'tcp-conformance/reference';
import type { JrrRequest, JrrResponse } from '../../generated/jrr/types.js';
import { isJrrResponse } from '../../generated/jrr/validators.js';
import { FAILURE_CODE, NO_CALL } from './answer.js';
import { port, type TextForms, wireWith } from './wire.js';

export interface JrrClientOptions extends PushOptions, Pick<TextForms, 'buildRequest' | 'parseResponse'> {
  /** The name in each request. `JRR_CLIENT` by default. */
  readonly name?: string;
}

const LARGEST_NUMBER = 2 ** 31 - 1;

const ids: ClientProtocol['ids'] = {
  ofRequest: (request) => (request as JrrRequest).number,
  // A server may put the number in the third field, and then has its code, 0 for success, in the first.
  ofReply(reply, isWaiting) {
    const { number, code } = reply as JrrResponse;
    return isWaiting(number) || number > 0 ? number : code;
  },
};

function refusal(reply: unknown): string | undefined {
  const { number, code, value } = reply as JrrResponse;
  return number === NO_CALL && code === FAILURE_CODE ? value : undefined;
}

async function exchange(client: Client, request: JrrRequest, options?: RequestOptions): Promise<JrrResponse> {
  const sent = await client.request(request, options, isJrrResponse);
  const response = sent.number === request.number ? sent : { ...sent, number: sent.code, code: sent.number };
  if (response.code !== 0) throw new RefusedError(`Code ${response.code}: ${response.value}`, response);
  return response;
}

/** A field that holds `|`, `#`, `$`, CR or LF is not sent: it fails with `WireError`. */
export class JrrClient {
  readonly #client: Client;
  readonly #name: string;
  #lastNumber = 0;

  constructor(client: Client, name = 'JRR_CLIENT') {
    this.#client = client;
    this.#name = name;
  }

  /** Rejects with `RefusedError` for a code other than 0. */
  call(method: string, parameters: readonly string[] = [], options?: RequestOptions): Promise<JrrResponse> {
    // Never 0, which could not be told from the code of a success.
    this.#lastNumber = (this.#lastNumber % LARGEST_NUMBER) + 1;
    const request = { client: this.#name, method, parameters: [...parameters], number: this.#lastNumber };
    return exchange(this.#client, request, options);
  }

  /** Calls a method, and asks for no response. */
  justSend(method: string, parameters: readonly string[] = []): void {
    this.#client.send({ client: this.#name, method, parameters });
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}

export async function connect(options: JrrClientOptions = {}): Promise<JrrClient> {
  return new JrrClient(await openClient({ wire: wireWith(options), port, ids, refusal }, options), options.name);
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  const client = await openClient({ wire: wireWith({}), port, ids, refusal }, callerOptions(options));
  const justSender = callerOf(client, () => false);
  return {
    call: (request) =>
      isObject(request) && request.number !== undefined
        ? outcomeOf(exchange(client, request as unknown as JrrRequest))
        : justSender.call(request),
    close: () => client.close(),
  };
}
