import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Passes connections on to a port for one test, and keeps what each client has sent. */
export async function recordingRelay(to: number): Promise<{ port: number; streams(): Buffer[] }> {
  const sent: Buffer[][] = [];
  const relay = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const chunks: Buffer[] = [];
    sent.push(chunks);
    const server = connect({ host: '127.0.0.1', port: to, allowHalfOpen: true, noDelay: true });
    client.on('data', (chunk) => chunks.push(chunk));
    client.pipe(server).pipe(client);
    client.on('error', () => server.destroy());
    server.on('error', () => client.destroy());
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onTestFinished(() => void relay.close());
  return { port: (relay.address() as AddressInfo).port, streams: () => sent.map((chunks) => Buffer.concat(chunks)) };
}
