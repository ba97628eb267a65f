import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isFolder } from '../../base/files/list-files.js';
import { packageRoot } from '../../base/package-root.js';
import { quote } from '../../base/shell.js';
import { UsageError } from '../../base/usage-error.js';
import type { Protocol } from '../../checks/types.js';
import { parseAddress } from '../../transport/address.js';
import { freePort } from '../../transport/ports.js';
import { TcpTarget } from '../../transport/target.js';
import { DEFAULTS, type RunOptions } from '../options.js';

export interface HeldTarget {
  readonly target: TcpTarget;
  /** Ends its processes and removes what it stored. */
  release(): Promise<void>;
}

/** The server that a run is about. Nothing has been started yet. */
export async function targetOf(run: RunOptions, protocol: Protocol | undefined): Promise<HeldTarget> {
  const { reference, cwd, signal, timeout = DEFAULTS.timeoutMs, startTimeout = DEFAULTS.startTimeoutMs } = run;
  checkServerNamed(run);
  if (run.start !== undefined && cwd !== undefined && !isFolder(cwd)) {
    throw new UsageError(`There is no folder ${JSON.stringify(cwd)} to start the server in.`);
  }
  if (reference && !(await protocol?.referenceServer())) {
    throw new UsageError(
      protocol
        ? `There is no reference server: reference-impl/${protocol.id}/server.ts is missing.`
        : 'The reference needs a protocol.',
    );
  }
  const address =
    run.target === undefined || reference
      ? { host: 'localhost', port: await freePort() }
      : parseAddress(String(run.target));
  const data = reference ? mkdtempSync(join(tmpdir(), 'conformance-')) : undefined;
  const start = protocol && data ? serveCommand(protocol, data, run) : run.start;
  const target = new TcpTarget({
    address,
    anyPort: run.target === undefined,
    start,
    cwd,
    signal,
    timeoutMs: timeout,
    startTimeoutMs: startTimeout,
  });
  return {
    target,
    release: async () => {
      await target.stop();
      if (data) rmSync(data, { recursive: true, force: true });
    },
  };
}

/** The reference runs as a process like any other server, so that it can be killed. */
function serveCommand({ locator }: Protocol, data: string, { options = {} }: RunOptions): string {
  const settings = Object.entries(options).flatMap(([key, value]) => ['--option', `${key}=${value}`]);
  const words = [
    process.execPath,
    join(packageRoot(), 'dist', 'conformance.cjs'),
    'serve',
    locator,
    '--data',
    data,
    ...settings,
  ];
  return `${words.map(quote).join(' ')} --port {port}`;
}

/** Refuses a run that has no address to go to. */
export function checkServerNamed({
  target,
  reference,
  start,
}: Pick<RunOptions, 'target' | 'reference' | 'start'>): void {
  if (target !== undefined || reference || start?.includes('{port}')) return;
  throw new UsageError(
    start === undefined
      ? 'Name a server to test: --target HOST:PORT, --start COMMAND or --reference.'
      : 'Where will the server listen? Write {port} in the --start command, or give --target as well.',
  );
}
