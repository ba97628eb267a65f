import { type AddressInfo, createServer, type Server } from 'node:net';
import { UsageError } from '../base/index.js';
import { type Address, formatAddress } from './address.js';
import { descriptorShortage } from './descriptors.js';
import { Shortage, shortageOf } from './shortage.js';
import { SocketStream, type Stream } from './stream.js';
import { Tls } from './tls.js';

const MOST_CONNECTIONS = 1024;

/** Why an address cannot be listened on, by the error's code. */
export const LISTEN_ERRORS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not use that port',
  EADDRNOTAVAIL: 'this machine has no such address',
  EAFNOSUPPORT: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
};

/** The kit's port. It stays the same while one run of the client follows another. */
export class Listener {
  /** Takes each new connection. While there is none, connections are dropped. */
  accept: ((stream: Stream) => void) | undefined;
  /** Set once the kit may have turned a connection away, for a lack of its own. */
  shortage: Shortage | undefined;
  readonly #servers: Server[] = [];
  #port = 0;

  private constructor(readonly host: string) {}

  static async open(address: Address): Promise<Listener> {
    const listener = new Listener(address.host);
    const isLocalhost = address.host === 'localhost';
    try {
      await listener.#bind(isLocalhost ? '127.0.0.1' : address.host, address.port);
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      const shortage = code in LISTEN_ERRORS ? undefined : shortageOf(error);
      if (shortage) throw shortage;
      const cause = LISTEN_ERRORS[code] ?? message;
      throw new UsageError(
        `Cannot listen on ${formatAddress(address)}: ${cause}. Choose another address with --listen.`,
      );
    }
    // A client may take `localhost` for ::1 and try nothing else. Not every machine has that address.
    if (isLocalhost || address.host === '127.0.0.1') await listener.#bind('::1', listener.#port).catch(() => undefined);
    return listener;
  }

  get address(): Address {
    return { host: this.host, port: this.#port };
  }

  close(): void {
    for (const server of this.#servers) server.close();
  }

  async #bind(host: string, port: number): Promise<void> {
    const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
      // Without a descriptor for the next connection, Node would close it and tell nobody.
      this.shortage ??= descriptorShortage(1);
      if (this.accept) this.accept(new SocketStream(socket, 'tcp', (plain) => new Tls().accept(plain)));
      else socket.destroy();
    });
    server.maxConnections = MOST_CONNECTIONS;
    this.#port = await listen(server, host, port);
    server.on('error', (error) => (this.shortage ??= shortageOf(error)));
    server.on('drop', () => {
      this.shortage ??= new Shortage(`No verdict: the kit takes at most ${MOST_CONNECTIONS} connections at once.`);
    });
    this.#servers.push(server);
  }
}

/** Resolves to the port that was bound. */
function listen(server: Server, host: string, port: number): Promise<number> {
  return new Promise((resolve, reject) => {
    server.on('error', reject).listen({ host, port, exclusive: true }, () => {
      resolve((server.address() as AddressInfo).port);
    });
  });
}

/** Binds and lets go again. Resolves to the port, or to the error's code. */
function bind(host: string, port: number): Promise<number | string> {
  const server = createServer();
  return listen(server, host, port).then(
    (bound) => new Promise<number>((resolve) => server.close(() => resolve(bound))),
    (error: NodeJS.ErrnoException) => error.code ?? error.message,
  );
}

// A server that starts slowly has not bound its port yet when the next target asks for one.
const handedOut = new Set<number>();

export async function freePort(): Promise<number> {
  for (let tries = 0; ; tries++) {
    const port = await bind('127.0.0.1', 0);
    if (typeof port === 'string')
      throw shortageOf({ code: port }) ?? new Shortage(`No free port on loopback: ${port}.`);
    if (handedOut.has(port) && tries < 20) continue;
    handedOut.add(port);
    return port;
  }
}

/** Finds out by binding, because a connection that only looks can kill a fragile server. */
export async function isTaken({ host, port }: Address): Promise<boolean> {
  for (const candidate of host === 'localhost' ? ['127.0.0.1', '::1'] : [host]) {
    if ((await bind(candidate, port)) === 'EADDRINUSE') return true;
  }
  return false;
}
