import { setMaxListeners } from 'node:events';
import type { Address } from '../transport/address.js';
import { dial } from '../transport/dial.js';
import type { Listener } from '../transport/listener.js';
import { SocketStream, type Stream } from '../transport/stream.js';
import { Tls } from '../transport/tls.js';
import type { Side } from '../wire/index.js';
import type { Tape, Taped } from './tape.js';

const DIAL_MS = 10_000;
/** Some servers never close. This much silence after the client's FIN ends a connection too. */
const QUIET_MS = 2000;

export interface ProxyEvents {
  /** A connection in which something was said has ended. */
  onEnded(): void;
  /** A client was turned away, because the server cannot be reached. */
  onUnreachable(cause: string): void;
}

/** Joins each client of the listener to the server, and tapes what they say. Returns the function that stops it. */
export function startProxy(listener: Listener, target: Address, tape: Tape, events: ProxyEvents): () => void {
  const streams = new Set<Stream>();
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let accepted = 0;

  const keep = (stream: Stream): Stream => {
    streams.add(stream);
    void stream.closed.then(() => streams.delete(stream));
    return stream;
  };
  const serve = async (client: Stream, number: number): Promise<void> => {
    const server = keep(
      new SocketStream(await dial(target, DIAL_MS, stopping.signal), 'tcp', (plain) =>
        new Tls().connect(plain, target.host),
      ),
    );
    let spoke = false;
    let quiet: NodeJS.Timeout | undefined;
    await new Promise((ended) => {
      relay(client, server, (from, what) => {
        spoke ||= from === 'client' && typeof what !== 'string';
        quiet = from === 'client' && what === 'fin' ? setTimeout(ended, QUIET_MS).unref() : quiet?.refresh();
        if (!stopping.signal.aborted) tape.add(number, from, what);
      }).then(ended);
    });
    clearTimeout(quiet);
    if (spoke && !stopping.signal.aborted) events.onEnded();
  };
  listener.accept = (client) => {
    serve(keep(client), ++accepted).catch((error: Error) => {
      client.destroy();
      if (!stopping.signal.aborted) events.onUnreachable(error.message);
    });
  };
  return () => {
    stopping.abort();
    listener.close();
    for (const stream of streams) stream.destroy();
  };
}

/** Passes bytes and closes between two streams unchanged, and tells of each. Resolves when both have closed. */
async function relay(client: Stream, server: Stream, tell: (from: Side, what: Taped) => void): Promise<void> {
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
