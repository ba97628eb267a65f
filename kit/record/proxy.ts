import type { Endpoint } from '../transport/address.js';
import { connect } from '../transport/connect.js';
import type { Listener } from '../transport/listener.js';
import { startRelay, type Tap } from '../transport/relay.js';
import type { Stream } from '../transport/stream.js';
import type { Tls } from '../transport/tls.js';
import type { Tape } from './tape.js';

const DIAL_MS = 10_000;
/** Some servers never close. This much silence after the client's FIN ends a connection too. */
const QUIET_MS = 2000;

export interface ProxySetup {
  readonly target: Endpoint;
  readonly tls: Tls;
  readonly tape: Tape;
  /** A connection in which something was said has ended. */
  onEnded(): void;
  /** A client was turned away, because the server cannot be reached. */
  onUnreachable(error: Error): void;
}

/** Joins each client of the listener to the server, and tapes what they say. Returns the function that stops it. */
export function startProxy(listener: Listener, setup: ProxySetup): () => void {
  const { target, tls, tape, onUnreachable } = setup;
  let isStopped = false;
  let accepted = 0;
  const tap = (client: Stream, server: Stream): Tap => {
    const number = ++accepted;
    let spoke = false;
    let quiet: NodeJS.Timeout | undefined;
    const end = (): void => {
      clearTimeout(quiet);
      if (spoke && !isStopped) setup.onEnded();
      spoke = false;
    };
    void Promise.all([client.closed, server.closed]).then(end);
    return (from, what) => {
      spoke ||= from === 'client' && typeof what !== 'string';
      quiet = from === 'client' && what === 'fin' ? setTimeout(end, QUIET_MS).unref() : quiet?.refresh();
      if (!isStopped) tape.add(number, from, what);
    };
  };
  const stop = startRelay(listener, { connect: (signal) => connect(target, tls, DIAL_MS, signal), onUnreachable, tap });
  return () => {
    isStopped = true;
    stop();
  };
}
