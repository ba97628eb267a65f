import { type AddressInfo, createServer, type ListenOptions, type Server } from 'node:net';
import { UsageError } from '../base/index.js';
import { type Endpoint, formatAddress } from './address.js';
import { descriptorShortage } from './descriptors.js';
import { Shortage, shortageOf } from './shortage.js';
import { SocketStream, type Stream } from './stream.js';
import { handshakeWithin, Tls } from './tls.js';
import { checkSocketPath, freeSocketPath } from './unix.js';

const MOST_CONNECTIONS = 1024;
const HANDSHAKE_MS = 30_000;

/** Why an address cannot be listened on, by the error's code. */
export const LISTEN_ERRORS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not use that port',
  EADDRNOTAVAIL: 'this machine has no such address',
  EAFNOSUPPORT: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
};

const SOCKET_ERRORS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'a server listens there, or it is a file of another kind',
  // Node gives this code for a missing folder too.
  EACCES: 'its folder is missing, or this user may not write there',
};

/** The kit's port. It stays the same while one run of the client follows another. */
export class Listener {
  /** Takes each new connection. While there is none, connections are dropped. */
  accept: ((stream: Stream) => void) | undefined;
  /** Set once the kit may have turned a connection away, for a lack of its own. */
  shortage: Shortage | undefined;
  /** Hears why a client's TLS handshake has failed. Such a connection is never handed to `accept`. */
  onFailedHandshake: ((cause: string) => void) | undefined;
  readonly #servers: Server[] = [];
  readonly #shakingHands = new Set<Stream>();
  #address: Endpoint;

  private constructor(
    address: Endpoint,
    readonly tls: Tls,
  ) {
    this.#address = address;
  }

  static async open(address: Endpoint, tls = new Tls()): Promise<Listener> {
    if (address.transport === 'tls') tls.checkCanAccept();
    if (address.transport === 'unix') checkSocketPath(address.path);
    const listener = new Listener(address, tls);
    try {
      await listener.#bindAll(address);
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      const causes = address.transport === 'unix' ? SOCKET_ERRORS : LISTEN_ERRORS;
      const shortage = code in causes ? undefined : shortageOf(error);
      if (shortage) throw shortage;
      throw new UsageError(
        `Cannot listen on ${formatAddress(address)}: ${causes[code] ?? message}. Choose another address with --listen.`,
      );
    }
    return listener;
  }

  get address(): Endpoint {
    return this.#address;
  }

  /** 0 for a Unix socket. */
  get port(): number {
    return 'port' in this.#address ? this.#address.port : 0;
  }

  close(): void {
    for (const server of this.#servers) server.close();
    this.onFailedHandshake = undefined;
    for (const stream of this.#shakingHands) stream.destroy();
  }

  async #bindAll(address: Endpoint): Promise<void> {
    if (address.transport === 'unix') {
      await freeSocketPath(address.path);
      await this.#bind({ path: address.path });
      return;
    }
    const host = address.host === 'localhost' ? '127.0.0.1' : address.host;
    const port = await this.#bind({ host, port: address.port });
    this.#address = { ...address, port };
    // A client may take `localhost` for ::1 and try nothing else. Not every machine has that address.
    if (host === '127.0.0.1') await this.#bind({ host: '::1', port }).catch(() => undefined);
  }

  async #bind(where: ListenOptions): Promise<number> {
    const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
      // Without a descriptor for the next connection, Node would close it and tell nobody.
      this.shortage ??= descriptorShortage(1);
      const { transport } = this.#address;
      const stream = new SocketStream(socket, transport, (plain) => this.tls.accept(plain));
      if (transport === 'tls') void this.#shakeHands(stream);
      else this.#handOver(stream);
    });
    server.maxConnections = MOST_CONNECTIONS;
    const port = await listen(server, where);
    server.on('error', (error) => (this.shortage ??= shortageOf(error)));
    server.on('drop', () => {
      this.shortage ??= new Shortage(`No verdict: the kit takes at most ${MOST_CONNECTIONS} connections at once.`);
    });
    this.#servers.push(server);
    return port;
  }

  async #shakeHands(stream: Stream): Promise<void> {
    this.#shakingHands.add(stream);
    await handshakeWithin(stream, HANDSHAKE_MS).then(
      () => this.#handOver(stream),
      (error: Error) => this.onFailedHandshake?.(error.message),
    );
    this.#shakingHands.delete(stream);
  }

  #handOver(stream: Stream): void {
    if (this.accept) this.accept(stream);
    else stream.destroy();
  }
}

/** Resolves to the port that was bound, if it is one. */
function listen(server: Server, where: ListenOptions): Promise<number> {
  return new Promise((resolve, reject) => {
    server.on('error', reject).listen({ ...where, exclusive: true, backlog: MOST_CONNECTIONS }, () => {
      resolve((server.address() as AddressInfo).port);
    });
  });
}

/** Binds and lets go again. Resolves to the port, or to the error's code. */
function bind(host: string, port: number): Promise<number | string> {
  const server = createServer();
  return listen(server, { host, port }).then(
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

/** Finds out by binding, because a connection that only looks can kill a fragile server. A stale socket file goes. */
export async function isTaken(endpoint: Endpoint): Promise<boolean> {
  if (endpoint.transport === 'unix') return !(await freeSocketPath(endpoint.path));
  const { host, port } = endpoint;
  for (const candidate of host === 'localhost' ? ['127.0.0.1', '::1'] : [host]) {
    if ((await bind(candidate, port)) === 'EADDRINUSE') return true;
  }
  return false;
}
