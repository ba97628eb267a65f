import type { Caller, CallOptions } from 'tcp-conformance';
import type { Client, PushOptions } from './client.js';
import { RefusedError } from './errors.js';

/** The options of a client, from those that `conformance call` gives to `openCaller`. */
export function callerOptions({ host, port, timeoutMs, onMessage, onClose }: CallOptions): PushOptions {
  return { host, port, timeoutMs, connectTimeoutMs: timeoutMs, onPush: onMessage, onClose };
}

/** A reply or a refusal, as `Caller.call` returns it. */
export async function outcomeOf(reply: Promise<unknown>): Promise<{ reply: unknown; refused: boolean }> {
  try {
    return { reply: await reply, refused: false };
  } catch (error) {
    if (error instanceof RefusedError) return { reply: error.reply, refused: true };
    throw error;
  }
}

/** A client as `conformance call` wants it. `hasReply` tells the requests to wait for; by default, all. */
export function callerOf(client: Client, hasReply: (request: unknown) => boolean = () => true): Caller {
  return {
    async call(request) {
      if (hasReply(request)) return outcomeOf(client.request(request));
      client.send(request);
      return undefined;
    },
    close: () => client.close(),
  };
}
