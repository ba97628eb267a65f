import {
  type Members,
  RefusedError,
  type RequestOptions,
  TimeoutError,
  unexpectedReply,
  Waiting,
  type WaitingOptions,
} from 'tcp-conformance/reference';
import type { ReaperResponse } from '../../generated/reaper/types.js';
import type { RequestType } from './request-type.js';
import { Status } from './wire.js';

/** The `data` of a response. */
export type ResponseData<Result = Members> = ReaperResponse['data'] & Result;

/** A response with a status of 400 or more. */
export class StatusError extends RefusedError<ReaperResponse> {
  override name = 'StatusError';
  readonly status: number;

  constructor(data: ResponseData) {
    super(`Status ${data.status}${typeof data.reason === 'string' ? `: ${data.reason}` : ''}`, {
      type: 'response',
      data,
    });
    this.status = data.status;
  }
}

/** No response came in time, which the protocol calls status 408. */
export class RequestTimeoutError extends TimeoutError {
  override name = 'RequestTimeoutError';
  readonly status = Status.timeout;
}

interface Transport {
  send(message: unknown): void;
  close(): void;
}

function checked<Data>(type: string | RequestType<Data, unknown>, data: unknown): string {
  if (typeof type === 'string') return type;
  if (type.isRequest && !type.isRequest(data ?? {})) throw new TypeError(`The data of ${type.name} is not valid.`);
  return type.name;
}

/** The other side of one connection: a client to its server, and the server to a client. */
export class Peer {
  /** The connection class, once a server with classes has accepted it. */
  identifier: string | undefined;
  readonly #transport: Transport;
  readonly #waiting: Waiting<unknown, Members>;
  #nextId = 0;
  #lost: Error | undefined;

  constructor(transport: Transport, options: WaitingOptions) {
    this.#transport = transport;
    this.#waiting = new Waiting(options);
  }

  /** Sends a promising request. Rejects with `StatusError` or `RequestTimeoutError` if it does not succeed. */
  async request<Data = Members, Result = Members>(
    type: string | RequestType<Data, Result>,
    data?: Data,
    options: RequestOptions = {},
  ): Promise<ResponseData<Result>> {
    if (this.#lost) throw this.#lost;
    const request = { type: checked(type, data), id: this.#nextId++, data };
    const response = await this.#waiting
      .wait(request.id, options, () => this.#transport.send(request))
      .catch((error: unknown) => {
        throw error instanceof TimeoutError ? new RequestTimeoutError(error.message) : error;
      });
    if (typeof response.status !== 'number') throw unexpectedReply(response);
    if (response.status >= Status.badRequest) throw new StatusError(response as ResponseData);
    if (typeof type !== 'string' && type.isResponse?.(response) === false) throw unexpectedReply(response);
    return response as ResponseData<Result>;
  }

  /** Sends a voiding request. */
  notify<Data = Members>(type: string | RequestType<Data, unknown>, data?: Data): void {
    this.#transport.send({ type: checked(type, data), data });
  }

  /** Closes the connection, after the response to the request that is being handled. */
  close(): void {
    this.#transport.close();
  }

  /** @internal */
  takeResponse(data: Members): void {
    this.#waiting.resolve(data.id, data);
  }

  /** @internal No more responses can come. */
  lose(reason: Error): void {
    this.#lost = reason;
    this.#waiting.rejectAll(reason);
  }
}
