import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type ServerOpts, type Socket } from 'node:net';
import { openSession, type Side, type Wire } from 'tcp-conformance';
import { onTestFinished, vi } from 'vitest';
import { freePort } from '../kit/transport/listener.js';

/** Waits, however busy the machine is, until the assertion holds. */
export const eventually = <Value>(assertion: () => Value) => vi.waitFor(assertion, { timeout: 60_000, interval: 5 });

/** A server that lasts for one test. */
export async function started<Server extends { stop(): Promise<void> }>(starting: Promise<Server>): Promise<Server> {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

/** A client that lasts for one test. */
export async function opened<Client extends { close(): Promise<void> }>(opening: Promise<Client>): Promise<Client> {
  const client = await opening;
  onTestFinished(() => client.close());
  return client;
}

export const at = ({ port }: { port: number }) => ({ host: '127.0.0.1', port });

/** What a promise rejects with. */
export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    (value) => Promise.reject(new Error(`It succeeded, with ${JSON.stringify(value)}.`)),
    (error) => error,
  );

/** A promise that a test settles when it chooses. */
export function gate() {
  let open = (): void => undefined;
  const passed = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, passed };
}

/** One end of a connection that a test speaks for, with none of the reference's own plumbing. */
export function speakFor(side: Side, socket: Socket, wire: Wire) {
  const other = side === 'client' ? 'server' : 'client';
  const session = openSession(wire, 64 << 20);
  // biome-ignore lint/suspicious/noExplicitAny: a test looks into whatever came
  const received: any[] = [];
  let taken = 0;
  let wake = (): void => undefined;
  socket.on('data', (chunk) => {
    session.feed(other, chunk);
    for (let next = session.next(other); next; next = session.next(other)) {
      received.push(next.kind === 'message' ? next.value : next);
    }
    wake();
  });
  socket.on('error', () => undefined).on('close', () => wake());
  const closed = new Promise((resolve) => socket.once('close', resolve));
  return {
    socket,
    received,
    /** Everything that came, once the connection has closed. */
    whenClosed: () => closed.then(() => received),
    send: (...messages: unknown[]) => socket.write(Buffer.concat(messages.map((each) => session.encode(side, each)))),
    async next() {
      while (taken === received.length) {
        if (socket.closed) throw new Error(`The connection closed after ${JSON.stringify(received.slice(-3))}.`);
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      return received[taken++];
    },
  };
}

export type Speaker = ReturnType<typeof speakFor>;

export async function rawSocket({ port }: { port: number }): Promise<Socket> {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket.on('error', () => undefined);
}

export async function rawClient(server: { port: number }, wire: Wire): Promise<Speaker> {
  const socket = await rawSocket(server);
  if (wire.client.framing.preamble) socket.write(wire.client.framing.preamble);
  return speakFor('client', socket, wire);
}

/** A server, for one test, that does only what the test says. */
export async function rawServer(
  onSocket: (socket: Socket) => unknown,
  options?: ServerOpts,
): Promise<{ port: number }> {
  const sockets: Socket[] = [];
  const server = createServer({ noDelay: true, ...options }, (socket) => {
    sockets.push(socket.on('error', () => undefined));
    onSocket(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { port: (server.address() as AddressInfo).port };
}

/** The same in messages. `accepted` is its first connection. */
export async function scriptedServer(wire: Wire) {
  let accept = (_speaker: Speaker): void => undefined;
  const accepted = new Promise<Speaker>((resolve) => {
    accept = resolve;
  });
  return { ...(await rawServer((socket) => accept(speakFor('server', socket, wire)))), accepted };
}

/** A port that was ours a moment ago, and on which nothing listens. */
export const closedPort = async (): Promise<{ port: number }> => ({ port: await freePort() });
