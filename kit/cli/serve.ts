import { UsageError, visibleLines } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import { listenAddress } from '../engine/listen-address.js';
import { findProtocol } from '../project/find.js';
import { withDefaults } from '../spec/options.js';
import type { RunningServer } from '../spec/reference.js';
import { type Address, type Endpoint, formatAddress } from '../transport/address.js';
import { connect } from '../transport/connect.js';
import { readCredentials, type TlsOptions } from '../transport/credentials.js';
import { LISTEN_ERRORS, Listener } from '../transport/listener.js';
import { startRelay } from '../transport/relay.js';
import { Tls } from '../transport/tls.js';
import { type OptionFlags, type Settings, withSettings } from './option-flags.js';

export interface ServeFlags extends OptionFlags, TlsOptions {
  readonly listen?: string;
  readonly host?: string;
  readonly port?: number;
  readonly data?: string;
  readonly verbose?: boolean;
}

const ADVICE: Readonly<Record<string, string>> = {
  EADDRINUSE: ' Choose another with --port, or a free one with --port 0.',
  EACCES: ' Choose another with --port.',
};

const DIAL_MS = 10_000;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function logLine(text: string): void {
  for (const line of visibleLines(text)) process.stderr.write(`${line}\n`);
}

/** After the first signal the usual handling returns, so a second one ends a stop that is slow. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
}

function addressOf({ manifest }: Protocol, flags: ServeFlags): Endpoint {
  if (flags.listen !== undefined) return listenAddress(flags.listen, manifest, flags);
  const { host = '127.0.0.1', port = manifest.port ?? 0 } = flags;
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw new UsageError('--port is from 0 to 65535.');
  // Node would take an empty host for every interface.
  if (host === '') throw new UsageError('--host is empty. To listen on every interface, give 0.0.0.0.');
  if (/^(unix:|\w+:\/\/)/i.test(host)) throw new UsageError('--host takes a host alone. Give an address to --listen.');
  const transport = listenAddress('0', manifest, flags).transport === 'tls' ? 'tls' : 'tcp';
  return { transport, host: host.replace(/^\[(.*)\]$/, '$1'), port };
}

async function start(
  protocol: Protocol,
  { host, port }: Address,
  flags: ServeFlags & Settings,
): Promise<RunningServer> {
  const options = withDefaults(protocol.manifest, flags.options);
  const module = await protocol.referenceServer();
  if (!module) {
    throw new UsageError(`${protocol.id} has no reference server: add reference-impl/${protocol.id}/server.ts.`);
  }
  const { data } = flags;
  if (data === '') throw new UsageError('--data needs a folder.');
  const { cert, key } = readCredentials(flags);
  const tls = cert !== undefined && key !== undefined && { tls: { cert, key } };
  try {
    const log = flags.verbose ? (line: string) => logLine(flags.secrets.hide(line, 'prose')) : undefined;
    return await module.serve({ host, port, data, options, wire: protocol.wire(options), log, ...tls });
  } catch (error) {
    const { code = '', syscall } = error as NodeJS.ErrnoException;
    if (syscall !== 'listen' && syscall !== 'getaddrinfo') throw error;
    const cause = LISTEN_ERRORS[code] ?? code;
    const advice = flags.listen === undefined ? (ADVICE[code] ?? '') : ' Choose another address with --listen.';
    throw new UsageError(`Cannot listen on ${formatAddress({ host, port })}: ${cause}.${advice}`);
  }
}

interface Serving {
  readonly address: Address | Endpoint;
  stop(): Promise<void>;
}

/** A reference server knows only TCP. It gets a free port on loopback, and the kit stands in front of it. */
async function startBehindRelay(protocol: Protocol, address: Endpoint, flags: ServeFlags & Settings): Promise<Serving> {
  const tls = new Tls(flags);
  const log = (line: string): void => void (flags.verbose && logLine(line));
  const server = await start(protocol, { host: '127.0.0.1', port: 0 }, flags);
  const listener = await Listener.open(address, tls).catch(async (error: unknown) => {
    await server.stop();
    throw error;
  });
  listener.onFailedHandshake = (cause) => log(`a TLS handshake failed: ${cause}`);
  const stopRelay = startRelay(listener, {
    connect: (signal) => connect({ transport: 'tcp', host: server.host, port: server.port }, tls, DIAL_MS, signal),
    onUnreachable: ({ message }) => log(`cannot reach the server: ${message}`),
  });
  return { address: listener.address, stop: () => server.stop().finally(stopRelay) };
}

async function startServing(protocol: Protocol, flags: ServeFlags & Settings): Promise<Serving> {
  const address = addressOf(protocol, flags);
  if (address.transport !== 'tcp') return startBehindRelay(protocol, address, flags);
  const server = await start(protocol, address, flags);
  return { address: { host: server.host, port: server.port }, stop: () => server.stop() };
}

/** `conformance serve`: runs a protocol's reference server until SIGINT or SIGTERM. */
export async function serveCommand(name: string, flags: ServeFlags): Promise<number> {
  const protocol = await findProtocol(name);
  const serving = await withSettings(protocol, flags, (settings) => startServing(protocol, { ...flags, ...settings }));
  const stopped = stopSignal();
  process.stdout.write(`listening on ${formatAddress(serving.address)}\n`);
  await stopped;
  await serving.stop();
  return 0;
}
