import { UsageError, visibleLines } from '../base/index.js';
import { findProtocol } from '../project/find.js';
import { checkOptions, withDefaults } from '../spec/options.js';
import type { RunningServer } from '../spec/reference.js';
import { formatAddress } from '../transport/address.js';
import { LISTEN_ERRORS } from '../transport/listener.js';

export interface ServeFlags {
  readonly host?: string;
  readonly port?: number;
  readonly data?: string;
  readonly option: Record<string, string>;
  readonly verbose?: boolean;
}

const ADVICE: Readonly<Record<string, string>> = {
  EADDRINUSE: ' Choose another with --port, or a free one with --port 0.',
  EACCES: ' Choose another with --port.',
};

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

async function start(name: string, flags: ServeFlags): Promise<RunningServer> {
  const protocol = await findProtocol(name);
  checkOptions(protocol, flags.option);
  const options = withDefaults(protocol.manifest, flags.option);
  const module = await protocol.referenceServer();
  if (!module) {
    throw new UsageError(`${protocol.id} has no reference server: add reference-impl/${protocol.id}/server.ts.`);
  }
  const { host = '127.0.0.1', port = protocol.manifest.port ?? 0, data } = flags;
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw new UsageError('--port is from 0 to 65535.');
  // Node would take an empty host for every interface.
  if (host === '') throw new UsageError('--host is empty. To listen on every interface, give 0.0.0.0.');
  if (data === '') throw new UsageError('--data needs a folder.');
  try {
    const bare = host.replace(/^\[(.*)\]$/, '$1');
    const log = flags.verbose ? logLine : undefined;
    return await module.serve({ host: bare, port, data, options, wire: protocol.wire(options), log });
  } catch (error) {
    const { code = '', syscall } = error as NodeJS.ErrnoException;
    if (syscall !== 'listen' && syscall !== 'getaddrinfo') throw error;
    const cause = LISTEN_ERRORS[code] ?? code;
    throw new UsageError(`Cannot listen on ${formatAddress({ host, port })}: ${cause}.${ADVICE[code] ?? ''}`);
  }
}

/** `conformance serve`: runs a protocol's reference server until SIGINT or SIGTERM. */
export async function serveCommand(protocol: string, flags: ServeFlags): Promise<number> {
  const server = await start(protocol, flags);
  const stopped = stopSignal();
  process.stdout.write(`listening on ${formatAddress(server)}\n`);
  await stopped;
  await server.stop();
  return 0;
}
