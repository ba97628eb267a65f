// A server of line-echo for the tests of transports.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type TlsOptions } from 'node:tls';
import { onTestFinished } from 'vitest';

export interface Manner {
  /** It takes each read for a whole line. */
  readonly misreadsSplits?: boolean;
  /** It answers a moment later, and not at all once its client has closed. */
  readonly endsAtClose?: boolean;
}

export function echoLines(socket: Socket, { misreadsSplits, endsAtClose }: Manner = {}): void {
  let unread = '';
  const answer = (line: string): void => {
    if (socket.writable) socket.write(`You said: ${line}\r\n`, 'latin1');
    if (line === 'quit') socket.end('Goodbye!\r\n');
  };
  socket.setNoDelay().setEncoding('latin1').write('Welcome\r\n');
  socket.on('error', () => {}).on('end', () => socket.end());
  socket.on('data', (text: string) => {
    const lines = (unread + text + (misreadsSplits && !text.endsWith('\n') ? '\n' : '')).split(/\r?\n/);
    unread = lines.pop() ?? '';
    for (const line of lines) endsAtClose ? setTimeout(answer, 20, line) : answer(line);
  });
}

/** Listens on loopback for one test. Resolves to the port. */
export async function portOf(server: Server): Promise<number> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}

export const plainServer = (): Promise<number> => portOf(createServer({ allowHalfOpen: true }, echoLines));

export const tlsServer = (options: TlsOptions, manner?: Manner): Promise<number> =>
  portOf(createTlsServer({ allowHalfOpen: true, ...options }, (socket) => echoLines(socket, manner)));
