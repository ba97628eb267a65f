import type { Caller, CallOptions } from 'tcp-conformance';
import {
  type Client,
  type ClientOptions,
  type ClientProtocol,
  callerOf,
  callerOptions,
  isObject,
  openClient,
  type RequestOptions,
} from 'tcp-conformance/reference';
import { isHostnameReply, isMemoryReply, isRandomReply } from '../../generated/sysinfo/validators.js';
import { ERROR_NAME } from './answer.js';
import { port, wire } from './wire.js';

function refusal(reply: unknown): string | undefined {
  const response = isObject(reply) ? reply.Response : undefined;
  if (!isObject(response) || response.Name !== ERROR_NAME) return undefined;
  return typeof response.Message === 'string' ? response.Message : 'The request was refused';
}

function nameIn(message: unknown, root: string): string {
  const element = isObject(message) ? message[root] : undefined;
  return isObject(element) ? String(element.Name).trim() : '';
}

/** A server may ignore a name that it does not know, but never answers it with one of the three standard replies. */
function passesOver(request: unknown, reply: unknown): boolean {
  return (
    !/^Get(Hostname|Memory|RandomNumber)$/i.test(nameIn(request, 'Request')) &&
    /^(Hostname|Memory|RandomNumber)Response$/.test(nameIn(reply, 'Response'))
  );
}

const protocol: ClientProtocol = { wire, port, refusal, passesOver };

const named = (name: string): unknown => ({ Request: { Name: name } });

export class SysinfoClient {
  readonly #client: Client;

  constructor(client: Client) {
    this.#client = client;
  }

  async hostname(options?: RequestOptions): Promise<string> {
    return (await this.#client.request(named('GetHostname'), options, isHostnameReply)).Response.Hostname.trim();
  }

  /** In bytes. */
  async memory(options?: RequestOptions): Promise<number> {
    const reply = await this.#client.request(named('GetMemory'), options, isMemoryReply);
    return Number(reply.Response.TotalPhysicalMemory);
  }

  async randomNumber(options?: RequestOptions): Promise<number> {
    return Number((await this.#client.request(named('GetRandomNumber'), options, isRandomReply)).Response.Number);
  }

  /** Sends a request of any name, and returns the reply with each element as a member. */
  request(name: string, options?: RequestOptions): Promise<unknown> {
    return this.#client.request(named(name), options);
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}

export async function connect(options?: ClientOptions): Promise<SysinfoClient> {
  return new SysinfoClient(await openClient(protocol, options));
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  return callerOf(await openClient(protocol, callerOptions(options)));
}
