import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Connection, type Host } from './connection.js';
import type { Tally, TestServer } from './types.js';

export interface ListenOptions {
  /** A free one by default. */
  port?: number;
  address?: string;
  dataDir?: string;
  /** Called once the server has died, which closes its listener and all its sockets. */
  onDeath?: (cause: unknown) => void;
}

export interface Listening {
  readonly port: number;
  readonly tally: Tally;
  /** Why it died, if it has. */
  readonly death: unknown;
  stop(): void;
}

/** Starts a server of the table in this process, on loopback. */
export async function listen(
  server: TestServer,
  { port = 0, address = '127.0.0.1', dataDir, onDeath }: ListenOptions = {},
): Promise<Listening> {
  const { quirks, options = {} } = server;
  const tally: Tally = { jobs: 0, pages: 0, boardBytes: 0, largestLength: 0, foreignTopics: 0, leftBehind: 0 };
  const sockets = new Set<Socket>();
  const waiting = new Set<Socket>();
  const served = new Set<Socket>();
  let death: unknown;

  const host: Host = {
    quirks,
    accept: server.create({ tally, options, dataDir }),
    sharedInbox: { bytes: Buffer.alloc(0) },
    outbox: {},
    frozen: false,
    die(cause) {
      if (!listener.listening) return;
      death = cause;
      stop();
      onDeath?.(cause);
    },
  };

  function stop(): void {
    host.frozen = true;
    listener.close();
    for (const socket of sockets) socket.destroy();
  }

  function serveWaiting(): void {
    for (const socket of waiting) {
      if (host.frozen || served.size >= (quirks.workers ?? Number.POSITIVE_INFINITY)) return;
      waiting.delete(socket);
      served.add(socket);
      // A turn later, so that the connection has dealt with its end before the next one is served.
      const free = (): void => void (served.delete(socket) && serveWaiting());
      const release = (): void => void (quirks.restsMs ? setTimeout(free, quirks.restsMs) : setImmediate(free));
      const connection = new Connection(socket, host, release);
      if (quirks.idleMs) socket.setTimeout(quirks.idleMs, () => connection.close());
      socket.on('close', release);
    }
  }

  const began = performance.now();
  const takenAt: number[] = [];

  function isBusy(): boolean {
    const now = performance.now();
    const isAtLimit = quirks.perSecond !== undefined && now - (takenAt.at(-quirks.perSecond) ?? -1000) < 1000;
    if (isAtLimit || now - began < (quirks.readyAfterMs ?? 0)) return true;
    takenAt.push(now);
    return false;
  }

  const listener = createServer({ allowHalfOpen: true, pauseOnConnect: true, noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    // A socket that nobody serves yet must not take the test's process down.
    socket.on('error', () => {});
    if (isBusy()) return void socket.resume().end(quirks.whenBusy ?? '');
    waiting.add(socket);
    serveWaiting();
    if (quirks.turnsAwayAfterMs) setTimeout(() => waiting.delete(socket) && socket.destroy(), quirks.turnsAwayAfterMs);
  });
  await once(listener.listen(port, address), 'listening');

  return {
    port: (listener.address() as AddressInfo).port,
    tally,
    get death() {
      return death;
    },
    stop,
  };
}
