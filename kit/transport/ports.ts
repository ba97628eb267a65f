import { type AddressInfo, createServer } from 'node:net';
import type { Address } from './address.js';

/** Binds and lets go again. Resolves to the port, or to the error's code. */
function bind(host: string, port: number): Promise<number | string> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once('error', (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
    server.listen({ host, port, exclusive: true }, () => {
      const bound = (server.address() as AddressInfo).port;
      server.close(() => resolve(bound));
    });
  });
}

// A server that starts slowly has not bound its port yet when the next target asks for one.
const handedOut = new Set<number>();

export async function freePort(): Promise<number> {
  for (let tries = 0; ; tries++) {
    const port = await bind('127.0.0.1', 0);
    if (typeof port === 'string') throw new Error(`No free port on loopback: ${port}`);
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
