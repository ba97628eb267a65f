import type { Stream } from '../transport/stream.js';
import type { Side } from '../wire/index.js';

/** Passes bytes and closes between two streams unchanged, and tells of each. Resolves when both have closed. */
export async function relay(
  client: Stream,
  server: Stream,
  tell: (from: Side, what: Buffer | 'fin' | 'reset') => void,
): Promise<void> {
  const oneWay = (from: Side, source: Stream, sink: Stream): void =>
    source.listen({
      onData(chunk) {
        tell(from, chunk);
        if (!sink.write(chunk) && sink.writable) source.pause();
      },
      onEnd(how) {
        tell(from, how === 'close' ? 'fin' : how);
        if (how === 'close') sink.end();
        else sink.reset();
      },
      onDrain: () => sink.resume(),
    });
  oneWay('client', client, server);
  oneWay('server', server, client);
  await Promise.all([client.closed, server.closed]);
}
