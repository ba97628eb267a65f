import { upgrades } from '../engine/listen-address.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import type { Endpoint } from '../transport/address.js';
import { connect } from '../transport/connect.js';
import type { Listener } from '../transport/listener.js';
import { type RelaySetup, startRelay, type Tap } from '../transport/relay.js';
import type { Stream } from '../transport/stream.js';
import { handshakeWithin, type Tls } from '../transport/tls.js';
import { Reader } from './decode.js';
import { eventOf, type Tape } from './tape.js';

const DIAL_MS = 10_000;
/** Some servers never close. This much silence after the client's FIN ends a connection too. */
const QUIET_MS = 2000;

export interface ProxySetup {
  readonly target: Endpoint;
  readonly tls: Tls;
  /** Without it, an upgrade to TLS in mid-connection is not followed. */
  readonly protocol?: ConfiguredProtocol;
  readonly patienceMs?: RelaySetup['patienceMs'];
  readonly tape: Tape;
  /** A connection in which something was said has ended. */
  onEnded(): void;
  /** A client was turned away, because the server cannot be reached. */
  onUnreachable(error: Error): void;
  /** An upgrade to TLS in mid-connection has failed on that side. */
  onFailedUpgrade(peer: 'client' | 'server', error: Error): void;
}

/** Joins each client of the listener to the server, and tapes what they say. Returns the function that stops it. */
export function startProxy(listener: Listener, setup: ProxySetup): () => void {
  const { target, tls, protocol, tape, onUnreachable, patienceMs } = setup;
  let isStopped = false;
  let accepted = 0;
  const tap = (client: Stream, server: Stream): Tap => {
    const number = ++accepted;
    const reader = protocol && upgrades(protocol.manifest) ? new Reader(protocol) : undefined;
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
      if (isStopped) return;
      tape.add(number, from, what);
      const messages = [...(reader?.read(eventOf(number, from, what)) ?? [])];
      if (!messages.some((message) => message.did === 'message' && message.startsTls)) return;
      tape.add(number, 'client', 'startTls');
      upgrade(client, server, setup);
    };
  };
  const stop = startRelay(listener, {
    connect: (signal) => connect(target, tls, DIAL_MS, signal),
    onUnreachable,
    tap,
    patienceMs,
  });
  return () => {
    isStopped = true;
    stop();
  };
}

/** The proxy ends TLS on both sides, so that it can go on reading. */
function upgrade(client: Stream, server: Stream, { onFailedUpgrade }: ProxySetup): void {
  let hasFailed = false;
  for (const [peer, stream] of [
    ['client', client],
    ['server', server],
  ] as const) {
    handshakeWithin(stream, DIAL_MS).catch((error: Error) => {
      // The other side then fails as well, through no fault of its own.
      if (!hasFailed) onFailedUpgrade(peer, error);
      hasFailed = true;
      client.destroy();
      server.destroy();
    });
  }
}
