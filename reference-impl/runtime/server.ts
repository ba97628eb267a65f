import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { RunningServer } from 'tcp-conformance';
import { ConnectionSet } from './connection-set.js';
import { resolveLimits } from './limits.js';
import { safeLog } from './log.js';
import { ServerConnection } from './server-connection.js';
import type { Connection, ServerContext, ServerOptions, Service } from './service.js';
import { after } from './timer.js';
import { resolveWire } from './wire-choice.js';

/** Room for a burst of connections. Beyond it a client's first try is dropped, which costs it a second. */
const BACKLOG = 4096;

export interface Server extends RunningServer {
  /** The connections that are open now. */
  readonly connections: readonly Connection[];
  /** Takes no more connections or requests, lets running handlers answer, and closes. */
  stop(): Promise<void>;
}

/** Listens, and answers with the service. Rejects with Node's own error, such as `EADDRINUSE`, if it cannot listen. */
export async function startServer(service: Service, options: ServerOptions = {}): Promise<Server> {
  try {
    return await listen(service, options);
  } catch (error) {
    service.release?.();
    throw error;
  }
}

async function listen(service: Service, options: ServerOptions): Promise<Server> {
  const limits = resolveLimits(service.limits, options.limits);
  const log = safeLog(options.log);
  const connections = new ConnectionSet(limits);
  const wire = resolveWire(service.wire);
  const context: ServerContext = { service, wire, limits, log, account: (change) => connections.account(change) };
  const sockets = new Set<Socket>();
  let lastId = 0;

  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    lastId += 1;
    const connection = new ServerConnection(lastId, socket, context);
    sockets.add(socket);
    socket.on('close', () => {
      sockets.delete(socket);
      connections.remove(connection);
    });
    if (options.log) log(`#${connection.id} opened by ${connection.remoteAddress}`);
    if (connections.admit(connection)) connection.greet();
  });
  listener.listen({ host: options.host ?? '127.0.0.1', port: options.port ?? 0, backlog: BACKLOG });
  await once(listener, 'listening');
  listener.on('error', (error) => log(`cannot accept a connection: ${error.message}`));

  async function stop(): Promise<void> {
    const closed = new Promise((resolve) => listener.close(resolve));
    for (const connection of connections.all) connection.close();
    for (const socket of sockets) {
      if (socket.writableFinished) socket.destroy();
      else socket.once('finish', () => socket.destroy());
    }
    const patience = after(limits.stopMs, () => {
      for (const socket of sockets) socket.destroy();
    });
    await closed;
    clearTimeout(patience);
    service.release?.();
  }

  const { address, port } = listener.address() as AddressInfo;
  let stopped: Promise<void> | undefined;
  return {
    host: address,
    port,
    get connections() {
      return connections.all;
    },
    stop: () => (stopped ??= stop()),
  };
}
