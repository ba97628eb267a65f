import type { Caller, CallOptions } from 'tcp-conformance';
import {
  type Client,
  type ClientOptions,
  callerOf,
  callerOptions,
  openClient,
  type PushOptions,
  RefusedError,
  type RequestOptions,
} from 'tcp-conformance/reference';
import { isEcho } from '../../generated/line-echo/validators.js';
import { ERROR_PREFIX } from './answer.js';
import { port, wire } from './wire.js';

function refusal(line: unknown): string | undefined {
  return String(line).startsWith(ERROR_PREFIX) ? String(line).slice(ERROR_PREFIX.length) : undefined;
}

export class LineEchoClient {
  /** The server's first line. */
  readonly greeting: string;
  readonly #client: Client;

  constructor(client: Client, greeting: string) {
    this.#client = client;
    this.greeting = greeting;
  }

  /** Sends a line, and returns the server's: `You said: ` and the same. */
  say(line: string, options?: RequestOptions): Promise<string> {
    return this.#client.request(line, options, isEcho);
  }

  /** Says `quit`, and closes. Returns the server's farewell. */
  async quit(options?: RequestOptions): Promise<string> {
    try {
      const [, farewell] = await Promise.all([this.say('quit', options), this.#client.receive(options)]);
      return String(farewell);
    } finally {
      await this.close();
    }
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}

async function greeted(options: PushOptions | undefined): Promise<[Client, string]> {
  const client = await openClient({ wire, port, refusal }, options);
  try {
    const greeting = String(await client.receive());
    const reason = refusal(greeting);
    if (reason !== undefined) throw new RefusedError(reason, greeting);
    return [client, greeting];
  } catch (error) {
    await client.close();
    throw error;
  }
}

/** Connects, and waits for the greeting. */
export async function connect(options?: ClientOptions): Promise<LineEchoClient> {
  return new LineEchoClient(...(await greeted(options)));
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  const [client, greeting] = await greeted(callerOptions(options));
  options.onMessage(greeting);
  return callerOf(client);
}
