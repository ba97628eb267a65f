import { connect, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemClock } from '../base/index.js';
import type { Address, Endpoint } from './address.js';
import { shortageOf } from './shortage.js';
import { checkSocketPath, isSocketFile } from './unix.js';

/** No connection could be made. The message is the cause alone, such as "connection refused". */
export class DialError extends Error {
  override name = 'DialError';
  constructor(
    message: string,
    /** Nothing listens, as opposed to a name that is unknown or a host that does not answer. */
    readonly refused: boolean,
  ) {
    super(message);
  }
}

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'connection reset',
  ENOENT: 'there is no such socket',
  ENOTDIR: 'there is no such socket',
  EACCES: 'this user has no permission',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'the host is unreachable',
  ENETUNREACH: 'the network is unreachable',
};

const REFUSALS = ['ECONNREFUSED', 'ECONNRESET', 'ENOENT'];
const QUEUE_FULL = 'its queue of connections is full';

// `localhost` is missing from the IPv6 lines of many hosts files, so it is not left to the resolver.
const LOOPBACKS = ['127.0.0.1', '::1'];

/** Connects once, trying a name on IPv4 and IPv6. The caller must listen for the socket's errors. */
export async function dial(address: Address, timeoutMs: number, signal?: AbortSignal): Promise<Socket> {
  let first: unknown;
  for (const host of address.host === 'localhost' ? LOOPBACKS : [address.host]) {
    try {
      return await dialOnce({ host, port: address.port }, timeoutMs, signal);
    } catch (error) {
      signal?.throwIfAborted();
      first ??= error;
    }
  }
  throw first;
}

/** The plain socket to an endpoint, before any handshake. */
export async function dialEndpoint(endpoint: Endpoint, timeoutMs: number, signal?: AbortSignal): Promise<Socket> {
  if (endpoint.transport !== 'unix') return dial(endpoint, timeoutMs, signal);
  const { path } = endpoint;
  checkSocketPath(path);
  // TCP itself tries again while a listen queue is full. A Unix socket leaves that to its caller.
  for (const until = Date.now() + timeoutMs; ; await sleep(5, undefined, { signal })) {
    try {
      return await dialOnce({ path }, timeoutMs, signal);
    } catch (error) {
      if (!(error instanceof DialError)) throw error;
      if (error.refused && isSocketFile(path) === false) throw new DialError('that file is no socket', false);
      if (error.message !== QUEUE_FULL || Date.now() >= until) throw error;
    }
  }
}

function dialOnce(address: Address | { path: string }, timeoutMs: number, signal?: AbortSignal): Promise<Socket> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const socket = connect({ ...address, noDelay: true, allowHalfOpen: true, autoSelectFamily: true });
    const settle = (result: Socket | Error): void => {
      cancel();
      signal?.removeEventListener('abort', onAbort);
      if (result instanceof Socket) resolve(result);
      else {
        socket.destroy();
        reject(result);
      }
    };
    const onAbort = (): void => settle(new DialError('interrupted', false));
    const cancel = systemClock.after(timeoutMs, () => settle(new DialError(`no answer within ${timeoutMs} ms`, false)));
    signal?.addEventListener('abort', onAbort);
    socket.once('error', (error: NodeJS.ErrnoException) => {
      const code = error.code ?? '';
      if ('path' in address && code === 'EAGAIN') settle(new DialError(QUEUE_FULL, false));
      else settle(shortageOf(error) ?? new DialError(CAUSES[code] ?? error.message, REFUSALS.includes(code)));
    });
    socket.once('connect', () => {
      // Polling a free local port can end in TCP connecting the socket to itself.
      const toItself =
        'port' in address && socket.localPort === address.port && socket.localAddress === socket.remoteAddress;
      settle(toItself ? new DialError('connection refused', true) : socket);
    });
  });
}
