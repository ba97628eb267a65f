import { join, resolve } from 'node:path';
import { isFolder, packageRoot, quote, UsageError } from '../../base/index.js';
import type { Protocol } from '../../checks/types.js';
import { pathsOf } from '../../project/paths.js';
import { Secrets } from '../../result/secrets/secrets.js';
import {
  type Endpoint,
  formatAddress,
  isLeftToTheKit,
  parseAddress,
  parseRunningAddress,
} from '../../transport/address.js';
import { freePort } from '../../transport/listener.js';
import { SocketTarget, type TargetSetup } from '../../transport/target.js';
import { Tls } from '../../transport/tls.js';
import { DEFAULTS, type RunOptions } from '../options.js';
import { optionWords, tlsWords } from '../reproduce.js';
import { troubleWithOracle } from './oracle/oracle.js';

/** The server that a run is about. Nothing has been started yet. */
export async function targetOf(run: RunOptions, protocol: Protocol | undefined): Promise<SocketTarget> {
  const { reference, cwd, signal } = run;
  const { timeout: timeoutMs = DEFAULTS.timeoutMs, startTimeout: startTimeoutMs = DEFAULTS.startTimeoutMs } = run;
  checkServerNamed(run);
  if (run.start !== undefined && cwd !== undefined && !isFolder(cwd)) {
    throw new UsageError(`There is no folder ${JSON.stringify(cwd)} to start the server in.`);
  }
  if (reference && !(await protocol?.referenceServer())) {
    if (!protocol) throw new UsageError('The reference needs a protocol.');
    throw new UsageError(`There is no reference server: ${pathsOf(protocol.id).server} is missing.`);
  }
  const tls = new Tls(run);
  const isGiven = run.target !== undefined && (!reference || isLeftToTheKit(run.target));
  const named = parseAddress(isGiven ? String(run.target) : '{port}');
  const anyPort = named.transport !== 'unix' && named.port === 0;
  const address = anyPort ? { ...named, port: await freePort() } : named;
  if (reference && address.transport === 'tls') tls.checkCanAccept();
  const command = reference && protocol ? serveCommand(protocol, address, run) : { start: run.start };
  return new SocketTarget({ address, tls, anyPort, ...command, cwd, signal, timeoutMs, startTimeoutMs });
}

/** The same for the oracle, which is reached with the target's TLS settings. */
export async function oracleOf(run: RunOptions, target: SocketTarget): Promise<SocketTarget> {
  const { oracle, oracleStart: start } = run;
  const own = await targetOf({ ...run, target: oracle, start, reference: false }, undefined).catch((error: unknown) => {
    throw error instanceof UsageError ? troubleWithOracle(error.message.replace('--target', '--oracle')) : error;
  });
  if (own.label === target.label && !own.label.includes('{dir}'))
    throw new UsageError(`The oracle and the target are both ${own.label}. Name two servers.`);
  return own;
}

/** The reference runs as a process like any other server, so that it can be killed. */
function serveCommand(protocol: Protocol, address: Endpoint, run: RunOptions): Pick<TargetSetup, 'start' | 'env'> {
  const { options, tlsCert, tlsKey } = run;
  const secrets = Secrets.of(protocol, run);
  const command = [process.execPath, join(packageRoot(), 'dist', 'conformance.cjs')];
  const own = { tlsCert: tlsCert && resolve(tlsCert), tlsKey: tlsKey && resolve(tlsKey) };
  const words = [
    ...[...command, 'serve', protocol.locator].map(quote),
    ...optionWords(options, secrets),
    ...tlsWords(own),
  ];
  const bound =
    address.transport !== 'unix' && address.host === 'localhost' ? { ...address, host: '127.0.0.1' } : address;
  // An address without a scheme would turn into TLS beside a certificate.
  const listen = `${address.transport === 'tcp' ? 'tcp://' : ''}${formatAddress(bound)}`;
  const placed = address.transport === 'unix' ? listen : listen.replace(/\d+$/, '{port}');
  // The placeholders stay outside the quotes, since what replaces them is quoted already.
  const word = placed.replace(/(\{dir\}|\{port\})|[^{]+|\{/g, (part, name) => name ?? quote(part));
  const env = Object.fromEntries(secrets.all.map(({ variable, value }) => [variable, value]));
  return { start: `${words.join(' ')} --data {dir} --listen ${word}`, env };
}

/** Refuses a run that has no address to go to. */
export function checkServerNamed({ target, reference, start }: RunOptions): void {
  if (reference) return;
  if (start === undefined) {
    if (target !== undefined) return void parseRunningAddress(String(target));
    throw new UsageError('Name a server to test: --target HOST:PORT, --start COMMAND or --reference.');
  }
  const isUnix = target !== undefined && parseAddress(String(target)).transport === 'unix';
  if (isUnix && start.includes('{port}')) throw new UsageError('A Unix socket has no {port} for the --start command.');
  const unknown = /\{(port|dir)\}/.exec(String(target ?? '{port}'))?.[0];
  if (unknown === undefined || start.includes(unknown)) return;
  const other = target === undefined ? ', or give --target as well' : '';
  throw new UsageError(`Where will the server listen? Write ${unknown} in the --start command${other}.`);
}
