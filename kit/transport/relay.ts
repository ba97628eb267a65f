import { setMaxListeners } from 'node:events';
import type { Listener } from './listener.js';
import type { Stream } from './stream.js';

/** Hears all that passes between a client and a server, just after it has been passed on. */
export type Tap = (from: 'client' | 'server', what: Buffer | 'fin' | 'reset') => void;

export interface RelaySetup {
  /** Opens the way to the server, for one client. */
  connect(signal: AbortSignal): Promise<Stream>;
  /** A client was turned away, because that failed. */
  onUnreachable(error: Error): void;
  /** Called for each pair, before anything passes. */
  tap?(client: Stream, server: Stream): Tap;
  /** How long a client's first bytes, and its close, are held back. It shows what a server does of its own accord. */
  readonly patienceMs?: number | undefined;
}

/** Joins each client of the listener to a server, whatever their transports. Returns the function that stops it. */
export function startRelay(listener: Listener, setup: RelaySetup): () => void {
  const streams = new Set<Stream>();
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const keep = (stream: Stream): Stream => {
    streams.add(stream);
    void stream.closed.then(() => streams.delete(stream));
    return stream;
  };
  const serve = async (client: Stream): Promise<void> => {
    const server = keep(await setup.connect(stopping.signal));
    if (stopping.signal.aborted) return server.destroy();
    const tap = setup.tap?.(client, server);
    const { patienceMs } = setup;
    const patiently = (act: () => void): void => (patienceMs ? void setTimeout(act, patienceMs) : act());
    patiently(() => pass(client, server, (what) => tap?.('client', what), patiently));
    pass(server, client, (what) => tap?.('server', what));
  };
  listener.accept = (client) => {
    serve(keep(client)).catch((error: Error) => {
      if (!stopping.signal.aborted) setup.onUnreachable(error);
      client.destroy();
    });
  };
  return () => {
    stopping.abort();
    listener.close();
    for (const stream of streams) stream.destroy();
  };
}

/** Passes one direction's bytes and its close on unchanged, no faster than they are read. */
function pass(
  source: Stream,
  sink: Stream,
  tell: (what: Parameters<Tap>[1]) => void,
  inTime = (act: () => void): void => act(),
): void {
  source.listen({
    onData(chunk) {
      if (!sink.write(chunk) && sink.writable) source.pause();
      tell(chunk);
    },
    onEnd: (how) =>
      inTime(() => {
        tell(how === 'close' ? 'fin' : how);
        if (how === 'close') sink.end();
        else sink.reset();
      }),
    onDrain: () => sink.resume(),
  });
}
