import { setTimeout as sleep } from 'node:timers/promises';
import { type Caller, type CallOptions, UsageError } from 'tcp-conformance';
import {
  callerOptions,
  isObject,
  type Members,
  outcomeOf,
  type RequestOptions,
  reasonOf,
  safeLog,
} from 'tcp-conformance/reference';
import type { ResponseData } from './peer.js';
import type { RequestType } from './request-type.js';
import { openSession, type Session, type SessionOptions } from './session.js';

const DEFAULT_RECONNECT_MS = 1000;

/** How long `close` waits for the answer to its `stop`. */
const STOP_MS = 500;

export interface ReaperClientOptions extends SessionOptions {
  /** The pause before each try to connect again after a loss, or false for none. 1 s by default. */
  readonly reconnectMs?: number | false;
  /** Hears that the client is connected and registered again. */
  readonly onReconnect?: () => void;
}

/** While the connection is lost, requests reject with the reason. None is sent twice. */
export class ReaperClient {
  readonly #options: ReaperClientOptions;
  readonly #closing = new AbortController();
  #session: Session;

  constructor(session: Session, options: ReaperClientOptions) {
    this.#session = session;
    this.#options = options;
    if (options.reconnectMs !== false) void this.#stayConnected(options.reconnectMs ?? DEFAULT_RECONNECT_MS);
  }

  get connected(): boolean {
    return !this.#session.link.closed;
  }

  /** Sends a promising request. Rejects with `StatusError` or `RequestTimeoutError` if it does not succeed. */
  request<Data = Members, Result = Members>(
    type: string | RequestType<Data, Result>,
    data?: Data,
    options?: RequestOptions,
  ): Promise<ResponseData<Result>> {
    return this.#session.peer.request(type, data, options);
  }

  /** Sends a voiding request. */
  notify<Data = Members>(type: string | RequestType<Data, unknown>, data?: Data): void {
    this.#session.peer.notify(type, data);
  }

  /** Sends `stop`, and closes for good. */
  async close(): Promise<void> {
    const { peer, link, stopHeartbeat } = this.#session;
    stopHeartbeat();
    this.#closing.abort();
    // It is a courtesy: the connection ends whatever the answer.
    await peer.request('stop', undefined, { timeoutMs: STOP_MS }).catch(() => undefined);
    await link.close();
  }

  async #stayConnected(pauseMs: number): Promise<void> {
    const { signal: closing } = this.#closing;
    const over = (): boolean => closing.aborted || this.#options.signal?.aborted === true;
    while (!over()) {
      await this.#session.link.gone;
      try {
        if (!over()) await sleep(pauseMs, undefined, { signal: closing });
        if (over()) return;
        this.#session = await openSession(this.#options);
        if (over()) return await this.close();
        this.#options.onReconnect?.();
      } catch (error) {
        if (!over()) safeLog(this.#options.log)(`reconnecting failed: ${reasonOf(error)}`);
      }
    }
  }
}

/** Connects and registers. Rejects with `StatusError` if the server refuses the identifier. */
export async function connect(options: ReaperClientOptions = {}): Promise<ReaperClient> {
  return new ReaperClient(await openSession(options), options);
}

const ALWAYS_PROMISING: readonly unknown[] = ['ping', 'register', 'stop'];

/** The id that a request is typed with only marks it as promising: the client counts its own. */
export async function openCaller(options: CallOptions): Promise<Caller> {
  const { identifier, key } = options.options;
  const { peer, link } = await openSession({ ...callerOptions(options), identifier, key });
  return {
    async call(request) {
      if (!isObject(request) || typeof request.type !== 'string') {
        throw new UsageError('A request is an object with a "type".');
      }
      const { type, id, data } = request;
      if (type === 'response' || (id === undefined && !ALWAYS_PROMISING.includes(type))) {
        link.send(request);
        return undefined;
      }
      return outcomeOf(peer.request(type, data).then((response) => ({ type: 'response', data: response })));
    },
    close: () => link.close(),
  };
}
