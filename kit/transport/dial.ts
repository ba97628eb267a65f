import { connect, Socket } from 'node:net';
import type { Address } from './address.js';
import { shortageOf } from './shortage.js';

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
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'the host is unreachable',
  ENETUNREACH: 'the network is unreachable',
};

// `localhost` is missing from the IPv6 lines of many hosts files, so it is not left to the resolver.
const LOOPBACKS = ['127.0.0.1', '::1'];

/** Connects once, trying a name on IPv4 and IPv6. The caller must listen for the socket's errors. */
export async function dial(address: Address, timeoutMs: number, signal?: AbortSignal): Promise<Socket> {
  let first: unknown;
  for (const host of address.host === 'localhost' ? LOOPBACKS : [address.host]) {
    try {
      return await dialHost({ host, port: address.port }, timeoutMs, signal);
    } catch (error) {
      signal?.throwIfAborted();
      first ??= error;
    }
  }
  throw first;
}

function dialHost(address: Address, timeoutMs: number, signal?: AbortSignal): Promise<Socket> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const socket = connect({ ...address, noDelay: true, allowHalfOpen: true, autoSelectFamily: true });
    const settle = (result: Socket | Error): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
      if (result instanceof Socket) resolve(result);
      else {
        socket.destroy();
        reject(result);
      }
    };
    const onAbort = (): void => settle(new DialError('interrupted', false));
    const timer = setTimeout(() => settle(new DialError(`no answer within ${timeoutMs} ms`, false)), timeoutMs);
    signal?.addEventListener('abort', onAbort);
    socket.once('error', (error: NodeJS.ErrnoException) => {
      const code = error.code ?? '';
      settle(
        shortageOf(error) ??
          new DialError(CAUSES[code] ?? error.message, code === 'ECONNREFUSED' || code === 'ECONNRESET'),
      );
    });
    socket.once('connect', () => {
      // Polling a free local port can end in TCP connecting the socket to itself.
      const toItself = socket.localPort === address.port && socket.localAddress === socket.remoteAddress;
      settle(toItself ? new DialError('connection refused', true) : socket);
    });
  });
}
