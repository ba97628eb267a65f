import type { Socket } from 'node:net';
import type { Side } from '../wire/index.js';

/** Passes bytes and closes between two sockets unchanged, and tells of each. Resolves when both have closed. */
export async function relay(
  client: Socket,
  server: Socket,
  tell: (from: Side, what: Buffer | 'fin' | 'reset') => void,
): Promise<void> {
  const oneWay = (from: Side, source: Socket, sink: Socket): Promise<void> => {
    source.on('data', (chunk: Buffer) => tell(from, chunk));
    source.on('end', () => tell(from, 'fin'));
    source.on('error', () => {
      tell(from, 'reset');
      // Node refuses to reset a socket whose FIN is on its way.
      if (sink.writableEnded || sink.destroyed) sink.destroy();
      else sink.resetAndDestroy();
    });
    source.pipe(sink);
    return new Promise((resolve) => (source.closed ? resolve() : source.once('close', () => resolve())));
  };
  if (client.destroyed) server.destroy();
  await Promise.all([oneWay('client', client, server), oneWay('server', server, client)]);
}
